#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// FACT's split of AIST++, for any set of dances: no music and no choreography is on both sides.
namespace terpsi {

/// One dance to one piece of music.
struct DanceTake {
  std::string style;
  std::string music;             ///< The same for all takes to one piece, in any style.
  std::string choreography;      ///< The same for all takes of the same steps.
  std::optional<bool> held_out;  ///< If a list says so.
};

/// Reads an AIST++ name, or fields such as "m2" and "ch5" in "salsa_m2_ch5_anna". Without them, the music is
/// empty and the choreography is the name's own.
DanceTake take_named(std::string_view name, std::string_view style);

enum class SplitSide { kTraining, kHeldOut, kLeftOut };

/// Holds out the listed takes, and in each style that no list covers a tenth of the pieces, or at least one.
/// Of choreographies that are also danced to other pieces, a fifth go with them. A take that shares only its
/// music or only its choreography with those is left out. No choice is made that would leave a style without
/// training.
std::vector<SplitSide> paper_split(const std::vector<DanceTake>& takes);

/// Holds out all takes of the listed takes' choreographies, and in each style every twentieth of the other
/// choreographies, from the tenth on. Music may be on both sides, and no take is left out.
std::vector<SplitSide> choreography_split(const std::vector<DanceTake>& takes);

}  // namespace terpsi
