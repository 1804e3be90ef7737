#pragma once

#include "core/audio/rhythm.hpp"

namespace terpsi {

/// Divides a song of so many `seconds` where its sound changes, and finds which parts come again.
/// `timbre` is Onsets::timbre, and `chroma` the song's chromagram().
std::vector<SongSection> find_sections(const Rhythm& rhythm, const Matrix& timbre, const Matrix& chroma,
                                       double seconds);

}  // namespace terpsi
