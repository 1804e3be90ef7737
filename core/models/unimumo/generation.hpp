#pragma once

#include "core/models/unimumo/decoder.hpp"

namespace terpsi::unimumo TERPSI_BACK_END {

/// Tokens, [streams, tokens, levels], for both `parts`. Each step draws both streams at once. A stream that
/// is `given`, as [tokens, levels], is read in place of what would be drawn. Past the decoder's context, its
/// window moves on by a quarter at a time.
nn::Tensor generate(const Decoder& decoder, const Parts& parts, const std::array<nn::Tensor, kStreams>& given,
                    const SamplingConfig& sampling, Random& random);

}  // namespace terpsi::unimumo
