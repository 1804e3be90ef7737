#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/json.hpp"
#include "core/plan/conditions.hpp"

namespace terpsi {

/// The style of every clip of a speaker's gestures.
inline constexpr std::string_view kSpeechStyle = "speech";

/// A style that a model knows, and the livelier half of what it was shown of it: from the median to near
/// the top, in the units of Phrase. A model that is asked for more falls back on one or two steps.
struct Style {
  std::string name;
  std::array<double, 2> energy;
  std::array<double, 2> groove;
  /// For a model that takes traits: the figures of some of the style's phrases, to plan others like them by.
  /// Each turn and mark counts from the phrase's own start.
  std::vector<Phrase> phrases;
};
void to_json(Json& json, const Style& style);
void from_json(const Json& json, Style& style);

/// The energy and groove of `motion`, which lasts `beats` beats.
Phrase measure_phrase(const Motion& motion, int beats, int style);

/// The cues of a motion on a clock, which starts a bar: its own phrases of two
/// bars, as measured. `music` is left empty.
Conditions measured_conditions(const Motion& motion, double frames_per_beat, int style);

/// Whether the styles have Style::phrases. Their model also takes Conditions::accents.
bool is_choreographed(const std::vector<Style>& styles);

std::vector<std::string> names_of(const std::vector<Style>& styles);

/// Whether a style is for the stage rather than the street, as AIST++'s two kinds of jazz are.
bool is_stage_style(std::string_view name);

/// What the name of an AIST++ sequence, such as gBR_sBM_cAll_d04_mBR0_ch01, tells.
struct AistName {
  std::string style;  ///< "break"
  std::string piece;  ///< "mBR0"
  double bpm;
};

std::optional<AistName> parse_aist_name(std::string_view name);

/// The tempo of an AIST++ piece such as "mBR0"; nothing for any other name.
std::optional<double> aist_piece_bpm(std::string_view piece);

/// The index in `styles` of a style as a person types it ("LA Hip-Hop", "popping", "gKR"). Throws if none
/// fits.
int find_style(const std::vector<std::string>& styles, std::string_view typed);
/// The same, or nothing.
std::optional<int> style_named(const std::vector<std::string>& styles, std::string_view typed);

}  // namespace terpsi
