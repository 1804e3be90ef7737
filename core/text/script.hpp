#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace terpsi {

/// One thing to do.
struct Deed {
  std::string text;         ///< In lower case, without punctuation and without the words for what follows.
  int times = 0;            ///< 0 if that is not said.
  bool is_kept_up = false;  ///< Over and over, as in "keep kicking".
  std::optional<double> seconds;  ///< From "for 3 seconds".

  bool operator==(const Deed&) const = default;
};

/// What an English sentence asks for. Only its joining words are read here; a model reads the deeds.
struct Script {
  /// In turn. The deeds of a step are done at once, and only its first may need the legs.
  std::vector<std::vector<Deed>> steps;
  std::vector<std::string> avoided;  ///< What it says not to do.
};

/// Tells whether a deed's text is done without the legs. "Walk and wave" is then one step, and
/// "walk and jump" is two.
using LegsTest = std::function<bool(const std::string&)>;

Script script_of(std::string_view sentence, const LegsTest& leaves_legs_free);

}  // namespace terpsi
