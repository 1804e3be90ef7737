#pragma once

#include "core/plan/passages.hpp"
#include "core/plan/phrasing.hpp"

/// Where steps may be danced again. `silent` is silent_beats().
namespace terpsi {

/// The steps that passage `index` takes up from the first of its kind. A section that follows its like is
/// only a long one, and so gets new steps.
std::optional<Reprise> reprise_at(const std::vector<Passage>& passages, std::size_t index,
                                  const Rhythm& rhythm, const BeatGrid& grid,
                                  const std::vector<bool>& silent);

/// Whether the last of two or more `phrases`, from beat `first`, could be the one before it on the other
/// side.
bool could_answer(const std::vector<Phrase>& phrases, int first, const Rhythm& rhythm, const BeatGrid& grid,
                  const std::vector<bool>& silent);

}  // namespace terpsi
