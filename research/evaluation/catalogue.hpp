#pragma once

#include <span>
#include <string>

#include "research/evaluation/evaluation.hpp"

namespace terpsi::evaluation {

/// How reports present a score.
struct ScoreEntry {
  std::string key;
  std::string_view group;
  std::string_view better;  ///< "lower", "higher", "as real", or empty for a yardstick.
  std::string_view meaning;
};

inline constexpr std::string_view kDanceGroup = "Dance";

/// Every score, in the order of reports.
std::span<const ScoreEntry> catalogue();

/// Those that any clip has a value of.
std::vector<ScoreEntry> clip_columns(const Evaluation& result);

/// A score as tables show it.
struct ScoreCells {
  const ScoreEntry* entry;
  std::string value, interval, reference, count;
};

std::vector<ScoreCells> score_cells(const Evaluation& result);

/// Four significant digits, with an exponent only where it cannot be helped.
std::string short_number(double value);

}  // namespace terpsi::evaluation
