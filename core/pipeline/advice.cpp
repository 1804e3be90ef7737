#include "core/pipeline/advice.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "core/pipeline/rehearsal.hpp"
#include "core/text/words.hpp"

namespace terpsi {
namespace {

/// Whether `text` has emoji or other pictures. Throws if it is not UTF-8.
bool has_pictures(const std::string& text) {
  bool found = false;
  for (std::string_view rest = text; !rest.empty();) {
    const auto [code, bytes] = first_character(rest);
    if (code == kNoCharacter)
      throw Error("the text '{}' has bytes that are no characters; give it as UTF-8", excerpt(text));
    found = found || code >= 0x1F000 || (code >= 0x2300 && code < 0x2C00);
    rest.remove_prefix(bytes);
  }
  return found;
}

void advise_on_deed(const std::string& text, const Actor& actor, const Reporter& report) {
  const Familiarity known = actor.familiarity_with(text);
  if (known.is_cut_short)
    report(
        fmt::format("warning: the model reads only the start of '{}'; part it with 'then'", excerpt(text)));
  for (const auto& [slip, meant] : known.misspelt)
    report(fmt::format("warning: '{}' is taken for '{}'", excerpt(slip), meant));
  if (known.strange_words.empty() && !known.is_far) return;
  const std::string offer =
      known.nearest_actions.empty()
          ? ""
          : fmt::format("; the nearest that it can do: {}", fmt::join(known.nearest_actions, ", "));
  if (!known.looks_english) {
    report(fmt::format("warning: the model reads only English and does not know '{}', so it can only guess{}",
                       excerpt(text), offer));
  } else if (known.is_far) {
    report(fmt::format("warning: '{}' is far from all that the model learnt, so it can only guess{}",
                       excerpt(text), offer));
  } else {
    report(fmt::format("warning: in '{}', the model learnt nothing like '{}'{}", excerpt(text),
                       excerpt(fmt::format("{}", fmt::join(known.strange_words, "', '"))), offer));
  }
}

}  // namespace

void advise_on(const std::string& text, const Model& model, const Reporter& report) {
  const bool is_pictured = has_pictures(text);
  const Script script = read_script(*model.actor(), text);
  if (script.steps.empty() && script.avoided.empty()) {
    throw Error("the model finds no word of movement in '{}'{}; say it in English, such as 'jump twice'",
                excerpt(text), is_pictured ? ", and reads no emoji" : "");
  }
  if (is_pictured) report(fmt::format("warning: in '{}', the emoji are left out", excerpt(text)));
  for (const std::string& word : words_of(text)) {
    if (is_among(word, "finger fingers thumb thumbs smile smiles smiling grin frown wink blink tongue"))
      report(fmt::format("warning: the model moves no fingers or face, so it passes over '{}'", word));
  }
  Manner manner;
  for (const auto& step : script.steps) {
    for (const Deed& deed : step) {
      if (!add_wish(manner, deed.text, model.spec().styles))
        advise_on_deed(deed.text, *model.actor(), report);
    }
  }
}

}  // namespace terpsi
