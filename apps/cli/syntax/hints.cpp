#include "apps/cli/syntax/hints.hpp"

#include "core/base/archive.hpp"
#include "core/base/files.hpp"
#include "core/base/installed.hpp"
#include "core/base/text.hpp"
#include "io/sound/decode.hpp"

namespace terpsi::cli {
namespace {

using Words = std::vector<std::string>;

Words command_names(const CLI::App& app) {
  Words names;
  for (const CLI::App* command : app.get_subcommands({})) names.push_back(command->get_name());
  return names;
}

/// `app` itself if there is none.
const CLI::App& command_named(const CLI::App& app, const std::string& name) {
  const auto found =
      app.get_subcommands([&](const CLI::App* command) { return command->get_name() == name; });
  return found.empty() ? app : *found.front();
}

Words option_names(const CLI::App& command) {
  Words names;
  for (const CLI::Option* option : command.get_options()) {
    for (const std::string& name : option->get_lnames()) names.push_back("--" + name);
  }
  return names;
}

/// Read without LibTorch, which is too slow to load for a key press. Nothing if it is no model.
Words styles_in(const Path& model) {
  Words names;
  try {
    const Archive archive = read_archive(model, {"model", INT_MAX});
    for (const Json& style : archive.description.at("styles"))
      names.push_back(printable(style.at("name").get<std::string>()));
  } catch (const std::exception&) {
    names.clear();
  }
  return names;
}

/// The styles of each shipped model that has any, by its name.
std::map<std::string, Words> shipped_dancers() {
  std::map<std::string, Words> dancers;
  std::error_code missing;
  for (const auto& entry : std::filesystem::directory_iterator(weights_folder(), missing)) {
    if (Words styles = styles_in(entry); !styles.empty())
      dancers[entry.path().stem().string()] = std::move(styles);
  }
  return dancers;
}

Words dancer_names() {
  Words names;
  for (const auto& [name, styles] : shipped_dancers()) names.push_back(name);
  return names;
}

Words styles_for(std::span<const std::string> words) {
  if (const auto option = std::ranges::find(words, "--model"); words.end() - option > 1) {
    const std::string& model = option[1];
    return styles_in(extension_of(model).empty() ? weights_folder() / (model + ".safetensors") : Path(model));
  }
  std::set<std::string> all;
  for (const auto& [name, styles] : shipped_dancers()) all.insert(styles.begin(), styles.end());
  return {all.begin(), all.end()};
}

Words values_of(const CLI::Option& option, std::span<const std::string> words) {
  if (option.check_lname("style")) return styles_for(words);
  const std::string type = option.get_type_name();
  if (type.starts_with("NAME|FILE") || option.get_name() == "MODEL") return dancer_names();
  const auto brace = type.find('{');  // CLI11 shows a list of choices as "{a,b}"
  if (brace == std::string::npos) return {};
  const auto choices = split(std::string_view(type).substr(brace), "{,}");
  return {choices.begin(), choices.end()};
}

Words candidates(const CLI::App& app, std::span<const std::string> words) {
  const CLI::App& command = words.size() > 1 ? command_named(app, words[0]) : app;
  if (words.back().starts_with('-')) return option_names(command);
  if (&command == &app) return command_names(app);
  if (words.size() == 2) {
    const auto places =
        command.get_options([](const CLI::Option* option) { return option->get_positional(); });
    return places.empty() ? Words() : values_of(*places.front(), words);
  }
  const std::string& before = words[words.size() - 2];
  const CLI::Option* option = before.starts_with('-') ? command.get_option_no_throw(before) : nullptr;
  return option == nullptr ? Words() : values_of(*option, words);
}

/// Empty if none is near.
std::string likely_meant(const std::string& typed, const Words& known) {
  const std::string word = lower_case(typed);
  const auto distance = [&](const std::string& name) -> std::size_t {
    if (std::ranges::is_permutation(word, name)) return 0;
    return plain_name(word).size() >= 3 && (name.starts_with(word) || word.starts_with(name))
               ? 1
               : spelling_distance(word, name);
  };
  const std::string nearest = std::ranges::min(known, {}, distance);
  return distance(nearest) <= 1 + plain_name(word).size() / 5 ? nearest : "";
}

}  // namespace

std::vector<std::string> completions(const CLI::App& app, std::span<const std::string> words) {
  if (words.empty()) return command_names(app);
  Words found = candidates(app, words);
  std::erase_if(found, [&](const std::string& word) { return !word.starts_with(words.back()); });
  std::ranges::sort(found);
  return found;
}

std::string mistake_in(const CLI::App& app, std::span<const std::string> words) {
  if (words.empty()) return "";
  const CLI::App& command = command_named(app, words[0]);
  const auto advice = [&](const std::string& meant) {
    return meant.empty() ? fmt::format("'terpsi {}--help' lists them", &command == &app ? "" : words[0] + " ")
                         : fmt::format("did you mean '{}'?", meant);
  };
  if (&command == &app && !words[0].starts_with('-')) {
    const std::string meant = has_sound_extension(words[0]) ? "terpsi dance " + printable(words[0])
                                                            : likely_meant(words[0], command_names(app));
    return fmt::format("'{}' is not a command; {}", excerpt(words[0]), advice(meant));
  }
  for (const std::string& word : app.remaining(/*recurse=*/true)) {
    const std::string name = word.substr(0, word.find('='));
    if (name.starts_with("--") && name != "--" && command.get_option_no_throw(name) == nullptr)
      return fmt::format("'{}' is not an option; {}", excerpt(name),
                         advice(likely_meant(name, option_names(command))));
  }
  return "";
}

}  // namespace terpsi::cli
