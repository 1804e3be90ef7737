#pragma once

#include <string>
#include <vector>

#include "core/base/random.hpp"

/// Captions for music, made from what is known of it.
namespace terpsi {

struct MusicFacts {
  double bpm = 0;
  double energy = 0;  ///< 0 to 1.
  std::string genre;  ///< It and the tags may be empty.
  std::vector<std::string> instruments, moods;
};

/// "slow" below 92 BPM, "moderate" below 116, "fast" up to 140, and "racing" above.
std::string_view tempo_band(double bpm);

/// Always in one form: "a fast, lively funk piece with guitar and bass; bouncy and bright".
std::string music_caption(const MusicFacts& facts);

/// As someone might ask for it: some of the facts, in any order and in other words.
std::string varied_music_caption(const MusicFacts& facts, Random& random);

/// Texts that between them have every word of the two above, at any tempo and energy.
std::vector<std::string> music_caption_texts(const MusicFacts& facts);
std::vector<std::string> varied_music_texts(const MusicFacts& facts);

}  // namespace terpsi
