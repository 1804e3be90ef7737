#pragma once

#include "terpsi/models/tm2d/tokenizer.hpp"
#include "terpsi/nn/attention.hpp"

namespace terpsi::tm2d {

/// Conditions at token rate.
struct Guide {
  nn::Tensor music;   ///< [batch, tokens, 35]
  nn::Tensor cues;    ///< [batch, tokens, kCueColumns]
  nn::Tensor styles;  ///< [batch, tokens], whole numbers

  /// Averages each `stride` frames. All of `batch` have one length; a last short token is filled out.
  static Guide from(const std::vector<const Conditions*>& batch, int stride);
  [[nodiscard]] Guide slice(long first, long end) const;
};

/// The music-to-token transformer: a music encoder, and a causal motion decoder that attends to it.
/// Within a step the streams are predicted in turn, each knowing those before it.
class Prior : public nn::Block {
 public:
  /// `tokenizer` supplies the codes and must outlive the prior.
  Prior(const PriorConfig& config, const Tokenizer& tokenizer, int styles);

  /// Cross-entropy of `tokens`, [batch, tokens, streams].
  [[nodiscard]] nn::Losses losses(const nn::Tensor& tokens, const Guide& guide) const;

  /// Samples [1, tokens, streams] for a guide of batch 1, with a key-value cache and the music encoded in
  /// blocks.
  [[nodiscard]] nn::Tensor generate(const Guide& guide, const SamplingConfig& sampling, Random& random) const;

 private:
  /// For each stream, [codes, width]: what a token means as input, and its row of the output layer.
  [[nodiscard]] std::vector<nn::Tensor> token_tables() const;
  [[nodiscard]] nn::Tensor encode_music(const Guide& guide) const;
  [[nodiscard]] nn::Tensor embed_cues(const Guide& guide) const;
  [[nodiscard]] nn::Tensor logits(int stream, const nn::Tensor& hidden, const nn::Tensor& table) const;
  [[nodiscard]] nn::Tensor corrupted(const nn::Tensor& tokens, int stream) const;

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
};

}  // namespace terpsi::tm2d
