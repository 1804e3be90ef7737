#pragma once

#include "core/models/unimumo/decoder.hpp"
#include "core/nn/hub_folder.hpp"

namespace terpsi::unimumo {

inline constexpr nn::HubModel kMusicGen = {"MusicGen", "musicgen", "facebook/musicgen-small", "--musicgen",
                                           ""};

/// `config` with the sizes of the EnCodec and the MusicGen that it names.
Config with_pretrained_sizes(Config config);

/// Gives the music's side of `decoder` the weights in `folder`, which is what `transformers` saves for a
/// MusicgenForConditionalGeneration. MusicGen has no biases, so those become 0.
void load_musicgen(Decoder& decoder, const Path& folder);

}  // namespace terpsi::unimumo
