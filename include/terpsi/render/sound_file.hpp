#pragma once

#include "terpsi/audio/decode.hpp"

namespace terpsi {

/// Throws unless write_sound() knows the extension and could write the file. Call it before long work.
void require_sound_output(const Path& file);

/// Writes mono sound atomically: .wav at its own rate, or .flac, .mp3, .ogg, .opus or .m4a at 48 kHz.
void write_sound(const Path& file, const Sound& sound);

}  // namespace terpsi
