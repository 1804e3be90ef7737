#include "terpsi/models/unimumo/generation.hpp"

#include "terpsi/base/watch.hpp"

#include "terpsi/nn/sampling.hpp"
#include "terpsi/nn/step_ops.hpp"
#include "terpsi/nn/tuned.hpp"

namespace terpsi::unimumo {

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
        tokens_(torch::full({kStreams, count_ + decoder.levels() - 1, decoder.levels()}, decoder.filler(),
                            torch::kLong)),
        recent_(decoder.filler()) {
    bool is_guided = false;
    for (const Stream stream : {kMusic, kMotion}) {
      // The pattern's last steps also read tokens past the end, for which the last is held.
      if (given[stream].defined())
        tokens_[stream] = given[stream].index_select(0, torch::arange(tokens_.size(1)).clamp_max(count_ - 1));
      for (long token = 0; token < count_; ++token) is_guided = is_guided || guidance_at(stream, token) > 0;
    }
    if (!is_guided) readings_.pop_back();
    input_ =
        torch::empty({std::ssize(readings_), kStreams, decoder.context(), decoder.levels()}, torch::kLong);
  }

  Tensor run() {
    const long context = decoder_.context();
    const long hop = context / 4;
    const std::array orders = {decoder_.order(1), decoder_.order(context - hop + 1)};
    Decoder::State state;
    Decoder::Script script;
    for (long step = 0, origin = 0; step < tokens_.size(1); ++step) {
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
             nn::linear(nn::narrowed(last, 1, stream, 1), tables_.heads[stream], tables_.biases[stream])
                 .cpu());
      }
    }
    return tokens_.narrow(1, 0, count_);
  }

 private:
  /// The steps from `first` to `end` of the delayed_input() of the tokens from `origin` on, for each reading.
  Tensor input_for(long origin, long first, long end) {
    const auto streams = tokens_.accessor<std::int64_t, 3>();
    auto input = input_.accessor<std::int64_t, 4>();
    for (long reading = 0; reading < input.size(0); ++reading) {
      for (const Stream stream : {kMusic, kMotion}) {
        for (long step = first; step < end; ++step) {
          for (long level = 0; level < decoder_.levels(); ++level)
            input[reading][stream][step][level] =
                step > level ? streams[stream][origin + step - 1 - level][level] : decoder_.filler();
        }
      }
    }
    return nn::narrowed(input_, 2, first, end - first);
  }

  [[nodiscard]] double guidance_at(Stream stream, long token) const {
    const Part& part = readings_.front()[stream];
    if (given_[stream].defined() || part.texts[part.slots[token]] == Text()) return 0;
    if (stream == kMusic) return sampling_.music_guidance;
    return part.actions[token] >= 0 ? sampling_.text_guidance * part.actions[token]
                                    : sampling_.dance_guidance;
  }

  [[nodiscard]] double penalty_at(long token) const {
    const Part& part = readings_.front()[kMotion];
    if (part.actions[token] >= 0) return sampling_.repetition_penalty;
    return sampling_.repetition_penalty * nearness_of_change({&part.cues(token, 0), kCueColumns});
  }

  void discourage_drones(std::span<float> logits, long step) const {
    constexpr long kRemembered = 16;
    constexpr int kFreeTimes = 5;
    const auto streams = tokens_.accessor<std::int64_t, 3>();
    const long first = std::max(0L, step - kRemembered);
    for (long own = first; own < step; ++own) {
      const std::int64_t token = streams[kMusic][own][0];
      int times = 0;
      for (long earlier = first; earlier <= own; ++earlier)
        times += streams[kMusic][earlier][0] == token ? 1 : 0;
      if (times > kFreeTimes) logits[token] -= static_cast<float>(sampling_.drone_penalty);
    }
  }

  /// `logits` is [readings, 1, levels x codes].
  void draw(Stream stream, long step, const Tensor& logits) {
    Eigen::Map<Matrix> rows(logits.data_ptr<float>(), logits.size(0) * decoder_.levels(), decoder_.filler());
    auto streams = tokens_.accessor<std::int64_t, 3>();
    for (long level = 0; level < std::min(step + 1, decoder_.levels()); ++level) {
      const long token = std::min(step - level, count_ - 1);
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
      streams[stream][step - level][level] = drawn;
    }
  }

  const Decoder& decoder_;
  const std::array<Tensor, kStreams>& given_;
  const SamplingConfig& sampling_;
  Random& random_;
  long count_;
  std::vector<Parts> readings_;  // with the texts and, for guidance, without
  Decoder::Tables tables_;
  Tensor tokens_;
  Tensor input_;
  nn::RecentTokens recent_;
};

}  // namespace

Tensor generate(const Decoder& decoder, const Parts& parts, const std::array<Tensor, kStreams>& given,
                const SamplingConfig& sampling, Random& random) {
  return JointGeneration(decoder, parts, given, sampling, random).run();
}

}  // namespace terpsi::unimumo
