#pragma once

#include <optional>
#include <set>

#include "core/audio/sound.hpp"

namespace terpsi::metrics {

/// The rate at which the published scripts read sound.
inline constexpr int kOnsetRate = 22050;

/// Whose beats coverage and hit: they pick onsets differently, and define coverage differently.
enum class OnsetRule { kD2mGan, kLoris };

/// The whole seconds in which mono `sound` has an onset. The papers call these beats.
std::set<Index> onset_seconds(const Sound& sound, OnsetRule rule);

struct BeatsMatch {
  double coverage;  ///< D2M-GAN: generated over real, which can exceed 1. LORIS: shared over generated.
  double hit;       ///< Shared over real.
};

/// Nothing if `real` is empty.
std::optional<BeatsMatch> match_beats(const std::set<Index>& generated, const std::set<Index>& real,
                                      OnsetRule rule);

}  // namespace terpsi::metrics
