#include <cmath>

#include "core/base/watch.hpp"
#include "core/models/tm2d/prior.hpp"
#include "core/models/tm2d/token_times.hpp"
#include "core/nn/sampling.hpp"

namespace terpsi::tm2d TERPSI_BACK_END {

using nn::Tensor;

/// One pass over a guide, token by token.
class Prior::Generation {
 public:
  Generation(const Prior& prior, const Guide& guide, const SamplingConfig& sampling, Random& random)
      : prior_(prior),
        guide_(guide),
        sampling_(sampling),
        random_(random),
        tables_(prior.token_tables()),
        recent_(prior.tokenizer_->parts(), nn::RecentTokens(tables_[0].size(0))),
        history_(prior.start_) {}

  Tensor run() {
    const Index stride = prior_.tokenizer_->stride();
    const Index count = guide_.cues.size(1);
    tokens_.reserve(count * tables_.size());
    for (const Direction& direction :
         guide_.directions.empty() ? std::vector<Direction>() : guide_.directions[0]) {
      follow_music(std::min(count, token_from(direction.first, stride)));
      follow_words(std::min(count, token_from(direction.end, stride)), direction);
    }
    follow_music(count);
    return ops::tensor(tokens_).view({1, count, -1});
  }

 private:
  static constexpr Index kBlock = 128;

  static std::span<float> values_of(const Tensor& contiguous) {
    return {contiguous.data_ptr<float>(), static_cast<std::size_t>(contiguous.numel())};
  }

  void follow_music(Index end) {
    while (state_.position < end) {
      const float nearness = nearness_of_change(values_of(guide_.cues.narrow(1, state_.position, 1)));
      const Tensor input = next_input();
      sample(prior_.motion_decoder_->forward(input, state_), {}, sampling_.temperature,
             sampling_.repetition_penalty * nearness);
    }
  }

  /// A text that the decoder runs on, and its share in the push on the logits.
  struct Reading {
    Direction direction;
    double push;
    nn::Transformer::State state;
    Script script;
  };

  /// The words themselves, then those that guidance pushes away from.
  [[nodiscard]] std::vector<Reading> readings_of(const Direction& direction) const {
    std::vector<Reading> readings = {{direction, 0, state_}};
    const auto push_from = [&](const std::vector<int>& words, double guidance) {
      if (guidance == 0) return;
      readings.push_back({direction, -guidance, state_});
      readings.back().direction.words = words;
      readings.front().push += guidance;
    };
    push_from({}, sampling_.text_guidance);
    if (!direction.mirror_words.empty()) push_from(direction.mirror_words, sampling_.side_guidance);
    return readings;
  }

  void follow_words(Index end, const Direction& direction) {
    const nn::Transformer& decoder = *prior_.motion_decoder_;
    auto readings = readings_of(direction);
    for (Index step = state_.position, first = step; step < end; ++step) {
      const double weight = direction.weight_at(middle_frame(step, prior_.tokenizer_->stride()));
      const Index in_block = (step - first) % kBlock;
      const Tensor input = next_input();
      std::vector<Tensor> outputs = {decoder.forward(input, state_)};
      std::vector<float> shares = {1};
      for (Reading& reading : readings) {
        if (in_block == 0)
          reading.script = prior_.script_for({{reading.direction}}, step, std::min(end, step + kBlock));
        outputs.push_back(decoder.forward(input + reading.script.input.narrow(1, in_block, 1), reading.state,
                                          {reading.script.aside.memory, ops::zeros({})}));
        shares.push_back(static_cast<float>(weight * reading.push));
      }
      // The cache keeps the words' pass, as in training. The music's is that of a range which ends here.
      state_.own = readings.front().state.own;
      outputs[0] = ops::lerp(outputs[0], outputs[1], weight);
      sample(ops::cat(outputs), ops::tensor(shares),
             std::lerp(sampling_.temperature, sampling_.text_temperature, weight),
             sampling_.text_repetition_penalty);
    }
  }

  /// The decoder's input for the coming step. It also keeps the music's memory up to date.
  Tensor next_input() {
    // With this much music on either side, a block is encoded exactly as the whole song would be.
    const Index margin = static_cast<Index>(prior_.config_.music_layers + 1) * prior_.config_.music_window;
    const Index step = state_.position;
    reached("dancing", step, guide_.cues.size(1));
    if (step % kBlock == 0) {
      const Index first = std::max<Index>(0, step - margin);
      prior_.motion_decoder_->set_source(
          state_, prior_.encode_music(guide_.slice(first, step + kBlock + margin)), first);
      cues_ = prior_.embed_cues(guide_.slice(step, step + kBlock));
    }
    return cues_.narrow(1, step % kBlock, 1) + history_;
  }

  /// Draws each stream in turn from `hidden`, [outputs, 1, width]. If there are several outputs, the first
  /// level's logits are their sum by `shares`, and the finer levels follow the first output.
  void sample(Tensor hidden, const Tensor& shares, double temperature, double penalty) {
    for (int stream = 0; stream < std::ssize(tables_); ++stream) {
      const bool is_coarse = prior_.is_coarse(stream);
      Tensor scores = prior_.logits(stream, hidden, tables_[stream]);
      scores =
          (is_coarse && shares.defined() ? ops::matmul(shares, scores.squeeze(1)) : scores.narrow(0, 0, 1))
              .cpu();
      if (is_coarse) recent_[stream].discourage(values_of(scores), penalty);
      const int token = nn::sample_top_k(values_of(scores), sampling_.top_k,
                                         is_coarse ? temperature : sampling_.fine_temperature, random_);
      if (is_coarse) recent_[stream].add(token);
      tokens_.push_back(token);
      const Tensor meaning = tables_[stream].narrow(0, token, 1);
      const double weight = prior_.input_weight(stream);
      hidden = hidden + meaning;
      history_ = stream == 0 ? (meaning * weight) : history_.add(meaning, weight);
    }
  }

  const Prior& prior_;
  const Guide& guide_;
  const SamplingConfig& sampling_;
  Random& random_;
  std::vector<Tensor> tables_;
  std::vector<nn::RecentTokens> recent_;
  nn::Transformer::State state_;
  Tensor history_;
  Tensor cues_;  // of the block, embedded
  std::vector<std::int64_t> tokens_;
};

Tensor Prior::generate(const Guide& guide, const SamplingConfig& sampling, Random& random) const {
  return Generation(*this, guide, sampling, random).run();
}

}  // namespace terpsi::tm2d
