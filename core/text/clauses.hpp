#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace terpsi {

using Words = std::vector<std::string>;

/// The words between two joining words.
struct Clause {
  enum class Link { kThen, kComma, kAnd, kWith, kWhile, kAfter, kBefore, kNot };
  Link link = Link::kThen;  ///< What stands before it.
  Words words;
};

/// In the order in which they are written. None is empty.
std::vector<Clause> split_into_clauses(std::string_view sentence);

/// How many of `words` from `first` on make up one of the `phrases`, which stand between bars; or 0.
std::size_t length_of_phrase(std::span<const std::string> words, std::size_t first, std::string_view phrases);

/// Takes the first of the `phrases` out of `words`, if one is there.
bool take_phrase(Words& words, std::string_view phrases);

}  // namespace terpsi
