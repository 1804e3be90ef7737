#pragma once

#include "io/sound/decode.hpp"

namespace terpsi {

/// Throws unless write_sound() knows the extension and could write the file. Call it before long work.
void require_sound_output(const Path& file);

/// Writes mono sound atomically: .wav at its own rate, or .flac, .mp3, .ogg, .opus or .m4a at 48 kHz.
/// All but .wav need FFmpeg.
void write_sound(const Path& file, const Sound& sound);

/// How to decode so many `seconds` for a browser, which unpacks all of it at once: in stereo at 48 kHz, or
/// for over ten minutes in mono at 24.
DecodeOptions browser_sound(double seconds);

/// `sound` as the bytes of an .m4a file, with its rate and channels.
std::string as_m4a(const Sound& sound);
/// The same, or without FFmpeg a WAV file, which is eight times as large.
std::string for_browser(const Sound& sound);

}  // namespace terpsi
