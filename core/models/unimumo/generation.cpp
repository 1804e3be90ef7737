#include "core/models/unimumo/generation.hpp"

#include "core/base/watch.hpp"
#include "core/nn/sampling.hpp"

namespace terpsi::unimumo TERPSI_BACK_END {

using nn::Tensor;

namespace {

class JointGeneration {
 public:
  JointGeneration(const Decoder& decoder, const Parts& parts, const std::array<Tensor, kStreams>& given,
                  const SamplingConfig& sampling, Random& random)
      : decoder_(decoder),
        given_(given),
        sampling_(sampling),
        random_(random),
        count_(parts[kMusic].cues.rows()),
        readings_{parts, {parts[kMusic].without_words(), parts[kMotion].without_words()}},
        tables_(decoder.tables()),
        tokens_(ops::full({kStreams, count_ + decoder.levels() - 1, decoder.levels()}, decoder.filler(),
                          ops::kLong)),
        recent_(decoder.filler()) {
    bool is_guided = false;
    for (const Stream stream : {kMusic, kMotion}) {
      // The pattern's last steps also read tokens past the end, for which the last is held.
      if (given[stream].defined())
        tokens_[stream].copy_(
            given[stream].index_select(0, ops::arange(tokens_.size(1)).clamp_max(count_ - 1)));
      for (Index token = 0; token < count_; ++token) is_guided = is_guided || guidance_at(stream, token) > 0;
    }
    if (!is_guided) readings_.pop_back();
  }

  Tensor run() {
    const Index context = decoder_.context();
    const Index hop = context / 4;
    const std::array orders = {decoder_.order(1), decoder_.order(context - hop + 1)};
    Decoder::State state;
    Decoder::Script script;
    for (Index step = 0, origin = 0; step < tokens_.size(1); ++step) {
      reached(given_[kMusic].defined() ? "dancing" : "composing", step, tokens_.size(1));
      if (step == 0 || step - origin == context) {
        origin += step == 0 ? 0 : hop;
        state = {};
        script = decoder_.read(readings_, origin, context);
      }
      const Tensor last = decoder_.advance(input_for(origin, state.step, step - origin + 1), script, tables_,
                                           orders[origin == 0 ? 0 : 1], state);
      for (const Stream stream : {kMusic, kMotion}) {
        if (given_[stream].defined()) continue;
        draw(stream, step,
             nn::linear(last.narrow(1, stream, 1), tables_.heads[stream], tables_.biases[stream]).cpu());
      }
    }
    return tokens_.narrow(1, 0, count_);
  }

 private:
  [[nodiscard]] std::int64_t& token_at(Stream stream, Index step, Index level) const {
    return tokens_.data_ptr<std::int64_t>()[(stream * tokens_.size(1) + step) * decoder_.levels() + level];
  }

  /// The steps from `first` to `end` of the delayed_input() of the tokens from `origin` on, for each reading.
  Tensor input_for(Index origin, Index first, Index end) {
    Tensor input = ops::empty({std::ssize(readings_), kStreams, end - first, decoder_.levels()}, ops::kLong);
    auto* next = input.data_ptr<std::int64_t>();
    for (Index reading = 0; reading < input.size(0); ++reading) {
      for (const Stream stream : {kMusic, kMotion}) {
        for (Index step = first; step < end; ++step) {
          for (Index level = 0; level < decoder_.levels(); ++level)
            *next++ = step > level ? token_at(stream, origin + step - 1 - level, level) : decoder_.filler();
        }
      }
    }
    return input;
  }

  [[nodiscard]] double guidance_at(Stream stream, Index token) const {
    const Part& part = readings_.front()[stream];
    if (given_[stream].defined() || part.texts[part.slots[token]] == Text()) return 0;
    if (stream == kMusic) return sampling_.music_guidance;
    return part.actions[token] >= 0 ? sampling_.text_guidance * part.actions[token]
                                    : sampling_.dance_guidance;
  }

  [[nodiscard]] double penalty_at(Index token) const {
    const Part& part = readings_.front()[kMotion];
    if (part.actions[token] >= 0) return sampling_.repetition_penalty;
    return sampling_.repetition_penalty * nearness_of_change({&part.cues(token, 0), kCueColumns});
  }

  void discourage_drones(std::span<float> logits, Index step) const {
    constexpr Index kRemembered = 16;
    constexpr int kFreeTimes = 5;
    const Index first = std::max<Index>(0, step - kRemembered);
    for (Index own = first; own < step; ++own) {
      const std::int64_t token = token_at(kMusic, own, 0);
      int times = 0;
      for (Index earlier = first; earlier <= own; ++earlier)
        times += token_at(kMusic, earlier, 0) == token ? 1 : 0;
      if (times > kFreeTimes) logits[token] -= static_cast<float>(sampling_.drone_penalty);
    }
  }

  /// `logits` is [readings, 1, levels x codes].
  void draw(Stream stream, Index step, const Tensor& logits) {
    Eigen::Map<Matrix> rows(logits.data_ptr<float>(), logits.size(0) * decoder_.levels(), decoder_.filler());
    for (Index level = 0; level < std::min(step + 1, decoder_.levels()); ++level) {
      const Index token = std::min(step - level, count_ - 1);
      const auto push =
          static_cast<float>(guidance_at(stream, token) * (level == 0 ? 1 : sampling_.fine_guidance));
      auto scores = rows.row(level);
      if (push > 0) scores += push * (rows.row(level) - rows.row(decoder_.levels() + level));
      const std::span values(scores.data(), scores.size());
      if (stream == kMusic && level == 0) discourage_drones(values, step);
      const bool avoids_repeats = stream == kMotion && level == 0;
      if (avoids_repeats) recent_.discourage(values, penalty_at(token));
      const int drawn = nn::sample_top_k(
          values, sampling_.top_k, level == 0 ? sampling_.temperature : sampling_.fine_temperature, random_);
      if (avoids_repeats) recent_.add(drawn);
      token_at(stream, step - level, level) = drawn;
    }
  }

  const Decoder& decoder_;
  const std::array<Tensor, kStreams>& given_;
  const SamplingConfig& sampling_;
  Random& random_;
  Index count_;
  std::vector<Parts> readings_;  // with the texts and, for guidance, without
  Decoder::Tables tables_;
  Tensor tokens_;
  nn::RecentTokens recent_;
};

}  // namespace

Tensor generate(const Decoder& decoder, const Parts& parts, const std::array<Tensor, kStreams>& given,
                const SamplingConfig& sampling, Random& random) {
  return JointGeneration(decoder, parts, given, sampling, random).run();
}

}  // namespace terpsi::unimumo
