#include "core/models/danceanyway/beat_slots.hpp"

namespace terpsi::danceanyway TERPSI_BACK_END {

using nn::Tensor;

namespace {

Tensor rows_at(const Tensor& sequence, const Tensor& rows) {
  return sequence.gather(1, rows.unsqueeze(2).expand({-1, -1, sequence.size(2)}));
}

}  // namespace

BeatSlots BeatSlots::find(const Tensor& cues, const WindowConfig& window) {
  const Index length = cues.size(1);
  // A row at either end is a beat only if it is very near one, as its other neighbour is unknown.
  const Tensor phase = ops::constant_pad_nd(cues.select(2, kOnBeatCue), {1, 1}, 0.8);
  const Tensor here = phase.slice(1, 1, -1);
  const Tensor is_beat = (here > 0) & (here > phase.slice(1, 0, -2)) & (here >= phase.slice(1, 2));
  const Tensor found =
      std::get<0>(ops::arange(length).masked_fill(~is_beat, length).sort(1)).narrow(1, 0, window.beats);
  const Tensor rows = found.clamp_max(length - 1);
  // This cue dies away through a phrase, so it rises only where another starts. A beat's row may lie just
  // before it.
  const Tensor freshness = cues.select(2, kAfterStartCue).gather(1, (rows + 1).clamp_max(length - 1));
  const Tensor starts = ops::constant_pad_nd(freshness.diff(1, 1), {1, 0}) > 0;
  return {rows, starts.cumsum(1), (found < window.seed).unsqueeze(2),
          ((found >= window.seed) & (found < length)).unsqueeze(2)};
}

Tensor BeatSlots::pick(const Tensor& sequence) const {
  return rows_at(sequence, rows) * (is_seed | is_new);
}

Outline outline_of(const Tensor& seed, const Tensor& beat_poses, const BeatSlots& slots, Index rows) {
  const Tensor numbers = ops::arange(rows);
  Tensor known = ops::constant_pad_nd(seed, {0, 0, 0, rows - seed.size(1)});
  Tensor is_known = (numbers < seed.size(1)).expand({seed.size(0), rows});
  if (beat_poses.defined()) {
    const Tensor places =
        (numbers.view({1, -1, 1}) == slots.rows.unsqueeze(1)) & slots.is_new.transpose(1, 2);
    known = known + places.to(ops::kFloat).bmm(beat_poses);
    is_known = is_known | places.any(2);
  }
  const Tensor before = std::get<0>(numbers.masked_fill(~is_known, 0).cummax(1));
  const Tensor next = std::get<0>(numbers.masked_fill(~is_known, rows).flip(1).cummin(1)).flip(1);
  const Tensor after = ops::where(next < rows, next, before);
  const Tensor share = ((numbers - before) / (after - before).clamp_min(1)).clamp_max(1).unsqueeze(2);
  return {ops::lerp(rows_at(known, before), rows_at(known, after), share), is_known.unsqueeze(2)};
}

}  // namespace terpsi::danceanyway
