#pragma once

#include "core/nn/hub_folder.hpp"
#include "core/nn/quantizer.hpp"

namespace terpsi::nn TERPSI_BACK_END {

inline constexpr HubModel kEncodec = {"EnCodec", "encodec", "facebook/encodec_32khz", "--encodec",
                                      "TERPSI_ENCODEC"};

struct EncodecShape {
  int rate = 0;  ///< Samples a second.
  int hop = 1;   ///< Samples a token.
  int codes = 0;
  int code_width = 0;

  /// From a config.json. Throws for the stereo models, which work in normalised chunks.
  static EncodecShape of(const Json& config);
};

/// EnCodec for mono sound, frozen. It is no module, so its weights are never written into a model file.
class Encodec {
 public:
  /// `folder` is what `transformers` saves for an EncodecModel. Its first `levels` codebooks are used.
  Encodec(const Path& folder, int levels);

  [[nodiscard]] const EncodecShape& shape() const { return shape_; }
  [[nodiscard]] const ResidualQuantizer& quantizer() const { return *quantizer_; }

  /// [batch, samples] to what the quantiser takes, [batch, samples / hop rounded up, code width], and back.
  [[nodiscard]] Tensor encode(const Tensor& samples) const;
  [[nodiscard]] Tensor decode(const Tensor& vectors) const;

 private:
  using Layers = std::vector<std::function<Tensor(const Tensor&)>>;
  class Builder;

  EncodecShape shape_;
  std::shared_ptr<ResidualQuantizer> quantizer_;
  Layers encoder_, decoder_;  // on [batch, channels, time]
};

}  // namespace terpsi::nn
