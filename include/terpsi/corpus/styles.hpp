#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace terpsi {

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

}  // namespace terpsi
