#include "token_tables.hpp"

#include <cmath>

namespace terpsi::unimumo {

using nn::Tensor;

TokenTables::TokenTables(const Config& config) {
  const long levels = config.tokens.levels;
  const long codes = config.tokens.codes;
  const long width = config.decoder.width;
  const double spread = config.decoder.has_aids ? 0.02 : 1 / std::sqrt(width);
  embeddings_ = register_parameter("embeddings", spread * torch::randn({levels, codes + 1, width}));
  heads_ = register_parameter("heads", spread * torch::randn({levels, codes, width}));
  if (!config.decoder.has_aids) return;
  bias_ = register_parameter("bias", torch::zeros({levels * codes}));
  const auto projection = [&] {
    return torch::randn({levels, config.tokens.width, width}) / std::sqrt(config.tokens.width);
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
    embeddings = torch::baddbmm(embeddings_, torch::constant_pad_nd(centred / sizes[0], {0, 0, 0, 1}),
                                from_codes_, kOwnScale);
    const double scale = 2 / std::sqrt(heads_.size(2));
    heads = torch::baddbmm(heads_, centred / sizes, to_codes_, scale * kOwnScale, scale);
  }
  tables.embeddings.push_back(embeddings.flatten(0, 1));
  tables.heads.push_back(heads.flatten(0, 1));
  tables.biases.push_back(bias_);
}

}  // namespace terpsi::unimumo
