#pragma once

#include <CLI/CLI.hpp>
#include <span>

/// Help with typing. `words` are those after "terpsi".
namespace terpsi::cli {

/// What the scripts in completions/ put first, to ask for completions().
inline constexpr std::string_view kCompleteWord = "__complete";

/// What the last word, which may be empty, could become. Nothing where a file is wanted.
std::vector<std::string> completions(const CLI::App& app, std::span<const std::string> words);

/// Names an unknown command or option, and the one that was likely meant. Empty if all are known.
std::string mistake_in(const CLI::App& app, std::span<const std::string> words);

}  // namespace terpsi::cli
