#pragma once

#include "core/audio/spectrum.hpp"

namespace terpsi {

inline constexpr double kOnsetFps = 120;
inline constexpr double kTimbreFps = 30;

/// How strongly new sound starts in each frame, at kOnsetFps. Peaks lie on the attacks.
struct Onsets {
  Curve accent;   ///< The evidence for a beat: all registers, evened out over loud and soft passages.
  Curve bass;     ///< Kick drum and bass.
  Curve middle;   ///< Snare, chords and voice.
  Curve rise;     ///< The plain mean rise of log level, which tells attacks from steady sound.
  Matrix timbre;  ///< At kTimbreFps: the amplitude in 16 mel bands, about 1 on average.
  Curve power;    ///< Of all bands together, on no particular scale.
};

/// The columns of Attacks::rows.
enum AttackColumn { kBassAttack, kMiddleAttack, kAnyAttack, kAttackPower, kAttackColumns };

/// What is measured frame by frame. Rows of the parts of a sound can be joined.
struct Attacks {
  Matrix rows;    ///< At kOnsetFps.
  Matrix timbre;  ///< As in Onsets, on no particular scale.
};
Attacks detect_attacks(Samples samples);

Onsets onsets_of(const Attacks& attacks);

}  // namespace terpsi
