#pragma once

#include "core/models/unimumo/config.hpp"
#include "core/models/unimumo/part.hpp"
#include "core/nn/attention.hpp"
#include "core/nn/quantizer.hpp"

namespace terpsi::unimumo TERPSI_BACK_END {

class Reader;
class TokenTables;

/// Self-attention over the steps of both streams, with a learned bias by head, quadrant and distance if the
/// decoder has aids.
class StreamAttention : public nn::Block {
 public:
  explicit StreamAttention(const Config& config);

  /// For queries and keys that are numbered stream x span_of() + step: each pair's place in the bias.
  static nn::Tensor bias_places(const nn::Tensor& queries, const nn::Tensor& keys, Index span);
  /// How many steps a stream can have.
  static Index span_of(const Config& config) { return config.decoder.context + config.tokens.levels; }

  /// `mask` is added to the scores.
  [[nodiscard]] nn::Tensor forward(const nn::Tensor& input, nn::Memory& cache, const nn::Tensor& places,
                                   const nn::Tensor& mask) const;

 private:
  std::shared_ptr<nn::Attention> attention_;
  nn::Tensor distance_bias_;
};
using StreamAttentions = std::vector<std::shared_ptr<StreamAttention>>;

/// MusicGen's transformer with a second stream. The streams share attention; each has its own positions,
/// texts, embeddings, feed-forward layers and heads. Tokens are [batch, streams, steps, levels], where a
/// single stream is the music.
class Decoder : public nn::Block {
 public:
  /// The Parts of a batch, as the layers take them.
  struct Script {
    nn::Tensor input;                ///< [batch, streams, steps, width]: added to the tokens' embeddings.
    nn::Tensor bias;                 ///< [batch, streams, steps, keys]: hides all but each step's own text.
    std::vector<nn::Memory> memory;  ///< The texts, for each layer.
    nn::Tensor summaries;            ///< [texts, the reader's width].
    nn::Tensor text_numbers;         ///< [batch, streams, steps]: each step's row in `summaries`.
  };
  /// Each stream's embeddings, [levels x (codes + 1), width], heads, [levels x codes, width], and their bias.
  struct Tables {
    std::vector<nn::Tensor> embeddings, heads, biases;
  };
  /// How far a sequence has got: the key-value cache, and which step of which stream each key is.
  struct State {
    std::vector<nn::Memory> cache;
    nn::Tensor keys;
    Index step = 0;
  };

  /// What is the same for every context() of decoding that takes `lead` steps at once, and then one at a
  /// time: the bias places and the mask of all its queries and keys, in the order in which they come.
  struct Order {
    nn::Tensor places, mask;
  };

  /// `quantizer` must outlive it. With `chooses_tempo`, it also learns a tempo for each text.
  Decoder(const Config& config, const nn::ResidualQuantizer& quantizer, int words, bool chooses_tempo);

  /// The token of a level that has none at a step.
  [[nodiscard]] Index filler() const { return tokens_.codes; }
  [[nodiscard]] Index levels() const { return tokens_.levels; }
  [[nodiscard]] Index context() const { return config_.context; }
  [[nodiscard]] const StreamAttentions& attentions() const { return self_; }

  /// For so many `steps` from the token `first` on. Past its end, a part's last token goes on. Each example's
  /// first part is that of the stream `lowest`.
  [[nodiscard]] Script read(const std::vector<Parts>& batch, Index first, Index steps,
                            Stream lowest = kMusic) const;
  [[nodiscard]] Tables tables() const;

  /// The logits, [batch, streams, steps, levels, codes], for the next steps of a delayed_input(). A step sees
  /// both streams up to itself. The result is the same in one call or in many. `is_seen`, if defined, is
  /// [batch, streams, steps, 1] and 0 for input that is hidden.
  [[nodiscard]] nn::Tensor forward(const nn::Tensor& input, const Script& script, const Tables& tables,
                                   State& state, const nn::Tensor& is_seen = {}) const;

  [[nodiscard]] Order order(Index lead) const;
  /// As forward(), for both streams and steps that come in `order`. The result is only the last step's state,
  /// [batch, streams, width].
  [[nodiscard]] nn::Tensor advance(const nn::Tensor& input, const Script& script, const Tables& tables,
                                   const Order& order, State& state) const;

  /// The last states, [batch, steps, width], of one stream's delayed() tokens, with no text, and with
  /// `attentions` and `mask` in place of the decoder's own. No gradient reaches the decoder.
  [[nodiscard]] nn::Tensor features(Stream stream, const nn::Tensor& pattern,
                                    const StreamAttentions& attentions, const nn::Tensor& mask) const;

  /// `tokens` are not yet delayed. `tempos`, in BPM, are read if it chooses a tempo.
  [[nodiscard]] nn::Losses losses(const nn::Tensor& tokens, const std::vector<Parts>& batch,
                                  const std::vector<double>& tempos) const;

  [[nodiscard]] std::optional<double> choose_tempo(const Text& text, Random& random) const;

  /// Gives the motion's embeddings, feed-forward layers and heads the values of the music's.
  void start_motion_from_music();

 private:
  static constexpr double kLowestBpm = 70;
  static constexpr int kTempoClasses = 24;  // over an octave

  struct Pass {
    Stream lowest;
    const StreamAttentions& attentions;
    nn::Tensor places, mask;
  };

  /// The numbers, as in StreamAttention, of so many streams' `count` steps from `first`.
  [[nodiscard]] nn::Tensor numbers(Index streams, Index first, Index count) const;
  [[nodiscard]] Order order_of(const nn::Tensor& queries, const nn::Tensor& keys) const;
  [[nodiscard]] static nn::Tensor embed(const nn::Tensor& input, const Tables& tables, Stream lowest);
  [[nodiscard]] nn::Tensor run_layers(const nn::Tensor& input, const Script& script, const Pass& pass,
                                      State& state) const;
  [[nodiscard]] nn::Tensor summary_loss(const Script& script, const Tables& tables,
                                        const nn::Tensor& tokens) const;

  DecoderConfig config_;
  TokenConfig tokens_;
  Index span_;
  const nn::ResidualQuantizer* quantizer_;
  std::shared_ptr<Reader> reader_;
  StreamAttentions self_;
  std::vector<std::shared_ptr<nn::Attention>> cross_;
  std::array<std::vector<std::shared_ptr<nn::FeedForward>>, kStreams> feed_forward_;
  std::array<std::shared_ptr<TokenTables>, kStreams> tables_;
  std::array<std::shared_ptr<nn::Linear>, kStreams> cue_input_;
  std::shared_ptr<nn::Linear> summary_input_, summary_output_, tempo_output_;
  std::shared_ptr<nn::LayerNorm> norm_;
};

}  // namespace terpsi::unimumo
