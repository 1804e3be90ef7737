#include "core/models/unimumo/token_tables.hpp"

#include <cmath>

namespace terpsi::unimumo TERPSI_BACK_END {

using nn::Tensor;

TokenTables::TokenTables(const Config& config) {
  const Index levels = config.tokens.levels;
  const Index codes = config.tokens.codes;
  const Index width = config.decoder.width;
  const double spread = config.decoder.has_aids ? 0.02 : 1 / std::sqrt(width);
  embeddings_ = register_parameter("embeddings", spread * nn::training_noise({levels, codes + 1, width}));
  heads_ = register_parameter("heads", spread * nn::training_noise({levels, codes, width}));
  if (!config.decoder.has_aids) return;
  bias_ = register_parameter("bias", ops::zeros({levels * codes}));
  const auto projection = [&] {
    return nn::training_noise({levels, config.tokens.width, width}) / std::sqrt(config.tokens.width);
  };
  from_codes_ = register_parameter("from_codes", projection());
  to_codes_ = register_parameter("to_codes", 0.5 * projection());
}

void TokenTables::append_to(Decoder::Tables& tables, const Tensor& codes) const {
  // A token is seen rarely, so its own rows have to learn faster than the layers do.
  constexpr double kOwnScale = 4;
  Tensor embeddings = embeddings_;
  Tensor heads = heads_;
  if (from_codes_.defined()) {
    const Tensor centred = codes - codes.mean(1, /*keepdim=*/true);
    const Tensor sizes = centred.square().mean({1, 2}, /*keepdim=*/true).sqrt() + 1e-6;
    embeddings = ops::baddbmm(embeddings_, ops::constant_pad_nd(centred / sizes[0], {0, 0, 0, 1}),
                              from_codes_, kOwnScale);
    const double scale = 2 / std::sqrt(heads_.size(2));
    heads = ops::baddbmm(heads_, centred / sizes, to_codes_, scale * kOwnScale, scale);
  }
  tables.embeddings.push_back(embeddings.flatten(0, 1));
  tables.heads.push_back(heads.flatten(0, 1));
  tables.biases.push_back(bias_);
}

}  // namespace terpsi::unimumo
