#pragma once

#include "core/audio/feature_set.hpp"
#include "core/base/random.hpp"
#include "core/models/tm2d/tokenizer.hpp"
#include "core/nn/text_encoder.hpp"
#include "core/plan/conditions.hpp"

namespace terpsi::tm2d TERPSI_BACK_END {

/// Conditions at token rate.
struct Guide {
  nn::Tensor music;   ///< [batch, tokens, music features]
  nn::Tensor cues;    ///< [batch, tokens, kCueColumns]
  nn::Tensor styles;  ///< [batch, tokens], whole numbers
  /// For each of the batch, still in frames. A slice has none.
  std::vector<std::vector<Direction>> directions;

  /// Averages each `stride` frames. All of `batch` have one length; a last short token is filled out.
  static Guide from(const std::vector<const Conditions*>& batch, int stride);
  [[nodiscard]] Guide slice(Index first, Index end) const;
};

/// The cross-modal transformer: a music encoder, a text encoder, and one causal motion decoder that attends
/// to the text within a direction's range and to the music elsewhere.
/// Within a step the streams are predicted in turn, each knowing those before it.
class Prior : public nn::Block {
 public:
  /// `tokenizer` supplies the codes and must outlive the prior.
  Prior(const PriorConfig& config, const Tokenizer& tokenizer, int styles);
  /// With a text encoder, unless `words`, the size of the vocabulary, is 0.
  Prior(const PriorConfig& config, const Tokenizer& tokenizer, int styles, int words, FeatureSet music);

  /// Cross-entropy of `tokens`, [batch, tokens, streams].
  [[nodiscard]] nn::Losses losses(const nn::Tensor& tokens, const Guide& guide) const;

  /// Samples [1, tokens, streams] for a guide of batch 1, with a key-value cache and the music encoded in
  /// blocks. Within a direction the decoder runs on the music and on the text, and the two outputs are mixed
  /// by the direction's weight before the logits: the paper's late fusion.
  [[nodiscard]] nn::Tensor generate(const Guide& guide, const SamplingConfig& sampling, Random& random) const;

 private:
  /// For each stream, [codes, width]: what a token means as input, and its row of the output layer.
  [[nodiscard]] std::vector<nn::Tensor> token_tables() const;
  [[nodiscard]] nn::Tensor encode_music(const Guide& guide) const;
  [[nodiscard]] nn::Tensor embed_cues(const Guide& guide) const;
  [[nodiscard]] nn::Tensor logits(int stream, const nn::Tensor& hidden, const nn::Tensor& table) const;
  [[nodiscard]] nn::Tensor corrupted(const nn::Tensor& tokens, int stream) const;

  /// What directions add to the decoder's input, [batch, tokens, width], and what it attends to in them.
  struct Script {
    nn::Tensor input;
    nn::Transformer::Aside aside;
    nn::Tensor summaries;   ///< [batch, texts, width]
    nn::Tensor membership;  ///< [batch, tokens, texts]: 1 where a token follows a text.
  };
  /// For the tokens from `first` to `end`. Its input is not defined if there are no directions.
  [[nodiscard]] Script script_for(const std::vector<std::vector<Direction>>& directions, Index first,
                                  Index end) const;
  [[nodiscard]] std::vector<std::vector<Direction>> with_blanks(
      std::vector<std::vector<Direction>> directions) const;
  [[nodiscard]] nn::Tensor summary_loss(const Script& script, const nn::Tensor& tokens,
                                        const std::vector<nn::Tensor>& tables) const;
  /// As input, the levels after the first are corrections, and are kept quieter.
  [[nodiscard]] double input_weight(int stream) const { return is_coarse(stream) ? 1 : 0.4; }
  [[nodiscard]] bool is_coarse(int stream) const { return stream < tokenizer_->parts(); }

  class Generation;

  struct Stream {
    std::shared_ptr<nn::Linear> from_code;
    nn::Tensor embedding, bias;
    std::shared_ptr<nn::FeedForward> head;
    std::shared_ptr<nn::LayerNorm> norm;
  };

  PriorConfig config_;
  const Tokenizer* tokenizer_;
  std::shared_ptr<nn::Linear> music_input_, cue_input_;
  std::shared_ptr<nn::Transformer> music_encoder_, motion_decoder_;
  nn::Tensor style_embedding_, start_;
  std::vector<Stream> streams_;
  std::shared_ptr<nn::TextEncoder> text_encoder_;  // null, like the next two, in a model without words
  std::shared_ptr<nn::Linear> text_input_, direction_input_;
};

}  // namespace terpsi::tm2d
