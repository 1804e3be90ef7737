#pragma once

#include "core/models/unimumo/decoder.hpp"

namespace terpsi::unimumo TERPSI_BACK_END {

class CaptionWriter;

/// Excerpts of one stream.
struct Excerpts {
  Stream stream;
  nn::Tensor tokens;           ///< [excerpts, tokens, levels].
  std::vector<Index> lengths;  ///< How many of its tokens each one has.
  std::vector<double> tempos;  ///< In BPM, for music on the beat clock, whose tokens do not tell. Else empty.
};

/// The frozen decoder, with self-attention of its own in which each step sees all the others, and a text
/// decoder on its last states.
class Captioner : public nn::Block {
 public:
  /// `decoder` must outlive it.
  Captioner(const Config& config, const Decoder& decoder, const std::vector<std::string>& words);

  /// Gives its self-attention the values of the decoder's.
  void start_from_decoder();

  [[nodiscard]] nn::Losses losses(const Excerpts& excerpts, const std::vector<std::string>& captions) const;
  /// One caption for all of `excerpts`: word by word, the likeliest for them together.
  [[nodiscard]] std::string caption(const Excerpts& excerpts) const;

 private:
  /// What the text decoder attends to, and the bias that hides its padding.
  [[nodiscard]] std::pair<nn::Tensor, nn::Tensor> source_of(const Excerpts& excerpts) const;

  CaptionerConfig config_;
  const Decoder* decoder_;
  StreamAttentions attentions_;
  std::shared_ptr<CaptionWriter> writer_;
  std::shared_ptr<nn::Linear> projection_, tempo_input_;
};

}  // namespace terpsi::unimumo
