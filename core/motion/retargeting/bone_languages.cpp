#include <algorithm>

#include "core/base/encoding.hpp"
#include "core/base/text.hpp"
#include "core/motion/retargeting/bone_search.hpp"

namespace terpsi::bone_search {
namespace {

/// MikuMikuDance's names first. Its 足 is the thigh, and its 手首 the wrist.
std::string_view english_for(std::string_view word) {
  static const std::map<std::string_view, std::string_view> words = {
      {"pelvis", "下半身 骨盤 骨盆 盆骨 臀部 胯部"},
      {"thigh", "足 太もも 太腿 もも 大腿"},
      {"knee", "ひざ ヒザ 膝 すね 脛 膝盖 小腿"},
      {"ankle", "足首 脚踝 脚腕 踝"},
      {"toe", "つま先 爪先 足先 脚趾 脚尖"},
      {"neck", "首 脖子 颈 颈部"},
      {"head", "頭 头 头部"},
      {"clavicle", "肩 鎖骨 锁骨 肩膀"},
      {"upperarm", "腕 上腕 上臂 大臂"},
      {"elbow", "ひじ ヒジ 肘 前腕 手肘 前臂 小臂"},
      {"wrist", "手首 手腕 手"}};
  const auto found = std::ranges::find_if(
      words, [&](const auto& entry) { return std::ranges::count(split(entry.second), word) > 0; });
  return found == words.end() ? "" : found->first;
}

}  // namespace

std::string in_english(std::string_view name) {
  std::string word;
  std::string before;
  std::string after;
  std::string_view side;
  const std::string narrow = composed(narrowed(name.substr(name.find_last_of(":|") + 1)));
  for (std::string_view text = narrow; !text.empty();) {
    const std::string_view letter = text.substr(0, first_character(text).bytes);
    text.remove_prefix(letter.size());
    if (letter == "左" || letter == "右") {
      side = letter == "左" ? "left" : "right";
    } else if (letter.size() > 1) {
      word += letter;
    }
    if (letter.size() == 1) (word.empty() ? before : after) += letter;
  }
  const std::string_view english = english_for(word);
  return english.empty() ? fmt::format("{} {}", side, narrow)
                         : fmt::format("{} {} {} {}", side, before, english, after);
}

}  // namespace terpsi::bone_search
