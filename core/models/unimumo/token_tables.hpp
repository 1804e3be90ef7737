#pragma once

#include "core/models/unimumo/decoder.hpp"

namespace terpsi::unimumo TERPSI_BACK_END {

/// One stream's embeddings and heads. With aids they are built on the codes, so that like sounds and like
/// movements start out alike.
class TokenTables : public nn::Module {
 public:
  explicit TokenTables(const Config& config);

  /// `codes` is [levels, codes, code width].
  void append_to(Decoder::Tables& tables, const nn::Tensor& codes) const;

 private:
  nn::Tensor embeddings_, heads_, bias_, from_codes_, to_codes_;
};

}  // namespace terpsi::unimumo
