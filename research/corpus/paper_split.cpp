#include "research/corpus/paper_split.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "core/base/text.hpp"
#include "core/plan/styles.hpp"

namespace terpsi {
namespace {

/// "ch5" from "ch05"; empty if no field is `letters` and a number.
std::string numbered_field(std::string_view name, std::string_view letters) {
  const std::string lower = lower_case(name);
  for (std::string_view field : split(lower, "_- .")) {
    if (!field.starts_with(letters) || field == letters ||
        field.find_first_not_of("0123456789", letters.size()) != std::string::npos)
      continue;
    field.remove_prefix(std::min(field.find_first_not_of('0', letters.size()), field.size()));
    return fmt::format("{}{}", letters, field);
  }
  return "";
}

struct TestSet {
  std::set<std::string> music, choreographies;

  [[nodiscard]] SplitSide side_of(const DanceTake& take) const {
    const bool has_music = music.contains(take.music);
    const bool has_steps = choreographies.contains(take.choreography);
    if (!has_music && !has_steps) return SplitSide::kTraining;
    return take.held_out.value_or(has_music && has_steps) ? SplitSide::kHeldOut : SplitSide::kLeftOut;
  }

  [[nodiscard]] std::set<std::string> trained_styles(const std::vector<DanceTake>& takes) const {
    std::set<std::string> styles;
    for (const DanceTake& take : takes) {
      if (side_of(take) == SplitSide::kTraining) styles.insert(take.style);
    }
    return styles;
  }
};

TestSet with_piece(TestSet test, const std::string& piece, const std::vector<DanceTake>& takes) {
  std::set<std::string> here;
  std::set<std::string> elsewhere;
  for (const DanceTake& take : takes) (take.music == piece ? here : elsewhere).insert(take.choreography);
  std::vector<std::string> shared;
  for (const std::string& steps : here) {
    if (elsewhere.contains(steps)) {
      shared.push_back(steps);
    } else {
      test.choreographies.insert(steps);
    }
  }
  // Each costs its takes to the other pieces, so those that are held out already come first.
  std::stable_partition(shared.begin(), shared.end(),
                        [&](const std::string& steps) { return test.choreographies.contains(steps); });
  shared.resize((shared.size() + 4) / 5);
  test.choreographies.insert(shared.begin(), shared.end());
  test.music.insert(piece);
  return test;
}

/// The pieces of a style that no list covers, those with the fewest takes first.
std::vector<std::string> free_pieces(const std::string& style, const std::vector<DanceTake>& takes) {
  std::map<std::string, Index> counts;
  for (const DanceTake& take : takes) {
    if (take.style == style && take.held_out == true) return {};
    if (take.style == style && !take.held_out) ++counts[take.music];
  }
  std::vector<std::string> pieces;
  pieces.reserve(counts.size());
  for (const auto& entry : counts) pieces.push_back(entry.first);
  std::ranges::stable_sort(pieces, {}, [&](const std::string& piece) { return counts[piece]; });
  return pieces;
}

}  // namespace

DanceTake take_named(std::string_view name, std::string_view style) {
  const std::string steps = numbered_field(name, "ch");
  // AIST++ numbers its basic and its advanced choreographies apart.
  if (const auto aist = parse_aist_name(name))
    return {aist->style, aist->piece, fmt::format("{} {} {}", aist->style, split(name, "_")[1], steps)};
  return {std::string(style), numbered_field(name, "m"),
          fmt::format("{} {}", style, steps.empty() ? name : steps)};
}

std::vector<SplitSide> paper_split(const std::vector<DanceTake>& takes) {
  TestSet test;
  for (const DanceTake& take : takes) {
    if (take.held_out != true) continue;
    test.music.insert(take.music);
    test.choreographies.insert(take.choreography);
  }
  const auto styles = test.trained_styles(takes);
  for (const std::string& style : styles) {
    const auto pieces = free_pieces(style, takes);
    auto wanted =
        std::max<Index>(1, std::ssize(pieces) / 10) -
        std::ranges::count_if(pieces, [&](const std::string& piece) { return test.music.contains(piece); });
    for (auto piece = pieces.begin(); piece != pieces.end() && wanted > 0; ++piece) {
      TestSet wider = with_piece(test, *piece, takes);
      if (test.music.contains(*piece) || wider.trained_styles(takes) != styles) continue;
      test = std::move(wider);
      --wanted;
    }
  }
  std::vector<SplitSide> sides(takes.size());
  std::ranges::transform(takes, sides.begin(), [&](const DanceTake& take) { return test.side_of(take); });
  return sides;
}

std::vector<SplitSide> choreography_split(const std::vector<DanceTake>& takes) {
  std::set<std::string> held_out;
  for (const DanceTake& take : takes) {
    if (take.held_out == true) held_out.insert(take.choreography);
  }
  std::map<std::string, std::set<std::string>> by_style;
  for (const DanceTake& take : takes) {
    if (!held_out.contains(take.choreography)) by_style[take.style].insert(take.choreography);
  }
  for (const auto& [style, choreographies] : by_style) {
    Index count = 0;
    for (const std::string& steps : choreographies) {
      if (++count % 20 == 10) held_out.insert(steps);
    }
  }
  std::vector<SplitSide> sides(takes.size());
  std::ranges::transform(takes, sides.begin(), [&](const DanceTake& take) {
    return held_out.contains(take.choreography) ? SplitSide::kHeldOut : SplitSide::kTraining;
  });
  return sides;
}

}  // namespace terpsi
