#include <numeric>

#include "core/base/watch.hpp"
#include "core/models/mcm/networks.hpp"

namespace terpsi::mcm TERPSI_BACK_END {

using nn::Tensor;

namespace {

/// Predicts one window's clean rows, with guidance.
class GuidedWindow {
 public:
  GuidedWindow(const Networks& networks, const Conditions& conditions, const SamplingConfig& sampling,
               Index first_frame, Random& random)
      : networks_(networks), music_guidance_(sampling.music_guidance) {
    const WindowConfig& window = networks.config.window;
    std::vector<float> from_blank;
    std::vector<float> from_mirror;
    for (Index row = 0; row < window.rows(); ++row) {
      const Index frame = std::min(first_frame + row * window.thinning, conditions.frames() - 1);
      const Direction* direction = direction_at(conditions, frame);
      const bool has_side = direction != nullptr && !direction->mirror_words.empty();
      // At the usual strength the words get the configured guidance, and at none they count as blank.
      const double strength = direction == nullptr ? 0 : direction->strength / Direction::kDefaultStrength;
      from_blank.push_back(static_cast<float>(
          direction == nullptr ? sampling.style_guidance : strength * (1 + sampling.text_guidance) - 1));
      from_mirror.push_back(static_cast<float>(has_side ? strength * sampling.side_guidance : 0));
      has_sound_ = has_sound_ || (conditions.has_sound && conditions.energy_at(frame) != 0);
    }
    has_sound_ = has_sound_ && networks.control->has_begun();

    std::vector<Scriptwriter::Excerpt> excerpts = {{&conditions, first_frame, {}}};
    std::vector<Tensor> shares = {ops::ones({window.rows()})};
    const auto push_from = [&](Scriptwriter::Reading reading, const Tensor& push) {
      if (!push.any().item<bool>()) return;
      excerpts.push_back({&conditions, first_frame, reading});
      shares.front() += push;
      shares.push_back(-push);
    };
    if (networks.config.text.blank > 0) push_from({.blank = 1}, ops::tensor(from_blank));
    push_from({.is_mirrored = true}, ops::tensor(from_mirror));
    shares_ = ops::stack(shares).unsqueeze(2);
    readings_ = networks.writer.write(excerpts, random);
    own_reading_ = networks.writer.write({excerpts.front()}, random);
  }

  /// `rows` and `given` are as in Query, for a batch of one.
  [[nodiscard]] Tensor predict(const Tensor& rows, const Tensor& given, int step) const {
    const Denoiser& main = *networks_.main;
    const auto query_for = [&](const Script& script) {
      const Index batch = script.slots.size(0);
      return Query{rows.expand({batch, -1, -1}), given.expand({batch, -1, -1}), ops::full({batch}, step),
                   &script};
    };
    const Tensor each = nn::across_batch(readings_.slots.size(0), [&](Index first, Index count) {
      const Script part = readings_.part(first, count);
      return has_sound_ ? networks_.control->predict(main, query_for(part))
                        : main.finish(main.enter(query_for(part)));
    });
    Tensor guided = (shares_ * each).sum(0, /*keepdim=*/true);
    if (!has_sound_ || music_guidance_ == 0) return guided;
    return guided + music_guidance_ * (each[0] - main.finish(main.enter(query_for(own_reading_))));
  }

 private:
  const Networks& networks_;
  double music_guidance_;
  bool has_sound_ = false;
  Script readings_, own_reading_;
  Tensor shares_;  // of each reading in each row
};

/// `known` where it is given, and `painted` elsewhere; each is [1, rows, columns]. The network renders given
/// rows a little off, and new rows go on from that rendering. So the miss at an edge is carried into them,
/// and fades.
Tensor merged(const Tensor& known, const Tensor& painted, const Tensor& is_given) {
  constexpr Index kFadeRows = 8;
  const Tensor miss = (known - painted) * is_given;
  Tensor result = painted + miss;
  for (const Index direction : {1, -1}) {
    Tensor carried = miss;
    for (Index step = 1; step < std::min(kFadeRows, known.size(1)); ++step) {
      carried = ops::constant_pad_nd(carried, {0, 0, direction, -direction}) * ~is_given;
      result += carried * (1 - smoothstep(0, kFadeRows, static_cast<double>(step)));
    }
  }
  return result;
}

/// Fills in what is not given of a motion, a window at a time. Each window is given the end of the last.
class Canvas {
 public:
  Canvas(const Networks& networks, const Conditions& conditions, const SamplingConfig& sampling)
      : networks_(networks),
        conditions_(conditions),
        sampling_(sampling),
        window_(networks.config.window),
        count_((conditions.frames() - 1) / window_.thinning + 2),
        rows_(ops::zeros({count_ + window_.rows(), networks.main->layout().columns()})),
        given_(ops::zeros({rows_.size(0), 2})) {
    if (conditions.kept.empty()) return;
    const Tensor known = networks.main->normalised(networks.features_of(conditions.source));
    count_ = known.size(0);
    rows_.slice(0, 0, count_).copy_(known);
    auto given = given_rows();
    for (Index row = 0; row < count_; ++row) {
      const Kept kept = conditions.kept[row * window_.thinning];
      given(row, 0) = kept == Kept::kAll || kept == Kept::kLowerBody ? 1 : 0;
      given(row, 1) = kept == Kept::kAll || kept == Kept::kUpperBody ? 1 : 0;
    }
  }

  /// Frames x columns.
  Matrix paint(Random& random) {
    // Windows start on a beat, as in training.
    const Index beat = std::lcm(networks_.writer.beat_frames(), window_.thinning) / window_.thinning;
    const Index step = beat <= window_.rows() / 4 ? beat : 1;
    const auto given = given_rows();
    for (Index row = 0; row < count_; ++row) {
      if (given(row, 0) * given(row, 1) == 0)
        paint_window(std::max<Index>(0, row - sampling_.overlap / window_.thinning) / step * step, random);
    }
    const Matrix features = nn::to_array(networks_.main->restored(rows_.slice(0, 0, count_))).matrix();
    return sample_rows_cubic(features, steps(0, 1.0 / window_.thinning, conditions_.frames()));
  }

 private:
  [[nodiscard]] Eigen::Map<Matrix> given_rows() const {
    return {given_.data_ptr<float>(), given_.size(0), 2};
  }

  void paint_window(Index first, Random& random) {
    const Tensor known = rows_.narrow(0, first, window_.rows()).unsqueeze(0);
    const Tensor given = given_.narrow(0, first, window_.rows()).unsqueeze(0);
    const Tensor is_given = networks_.main->given_columns(given);
    const GuidedWindow guided(networks_, conditions_, sampling_, first * window_.thinning, random);
    const nn::Diffusion& diffusion = networks_.diffusion;
    const bool takes_clean = window_.given > 0;
    const auto predict = [&](const Tensor& noisy, int step) {
      reached("dancing", first, count_);
      const Tensor shown = takes_clean ? known
                                       : diffusion.noised(known, nn::normal_noise(known.sizes(), random),
                                                          ops::full({1}, step));
      return guided.predict(ops::where(is_given, shown, noisy), takes_clean ? given : ops::zeros_like(given),
                            step);
    };
    const Tensor painted = diffusion.sample(known.sizes(), predict,
                                            {sampling_.steps, sampling_.eta, sampling_.temperature}, random);
    const Index kept = first + window_.rows() >= count_
                           ? window_.rows()
                           : window_.rows() - sampling_.lookahead / window_.thinning;
    known.slice(1, 0, kept).copy_(merged(known, painted, is_given).slice(1, 0, kept));
    given.slice(1, 0, kept).fill_(1);
  }

  const Networks& networks_;
  const Conditions& conditions_;
  const SamplingConfig& sampling_;
  const WindowConfig& window_;
  Index count_;          // of rows that are wanted; a window more is allocated
  Tensor rows_, given_;  // as in Query
};

}  // namespace

Motion generate(const Networks& networks, const Conditions& conditions, const SamplingConfig& sampling,
                double fps, Random& random) {
  const ops::InferenceMode inference;
  const nn::MotionLayout& layout = networks.main->layout();
  Motion motion = layout.motion_of(Canvas(networks, conditions, sampling).paint(random), fps);
  if (!layout.is_staged() && !conditions.kept.empty())
    rotate(motion, yaw(headings(to_world(conditions.source), fps)[0] - headings(to_world(motion), fps)[0]));
  return motion;
}

}  // namespace terpsi::mcm
