#include "core/text/clip_tokenizer.hpp"

#include <algorithm>
#include <array>

#include "core/base/files.hpp"
#include "core/base/json.hpp"
#include "core/base/text.hpp"

namespace terpsi {
namespace {

/// The vocabulary spells a byte as its Latin-1 character, or where that is not visible, as one from U+0100
/// on.
std::string spelling_of(unsigned char byte) {
  const int code = byte <= 32                   ? 256 + byte
                   : byte >= 127 && byte <= 160 ? 289 + byte - 127
                   : byte == 173                ? 323
                                                : byte;
  if (code < 128) return {static_cast<char>(code)};
  return {static_cast<char>(0xC0 | code >> 6), static_cast<char>(0x80 | (code & 0x3F))};
}

/// The bytes of the piece that `text` starts with: an English contraction, a digit, or a run of one kind.
std::size_t piece_length(std::string_view text) {
  for (const std::string_view ending : {"'s", "'t", "'re", "'ve", "'m", "'ll", "'d"}) {
    if (text.starts_with(ending)) return ending.size();
  }
  const Character first = first_character(text);
  const CharacterKind kind = kind_of(first.code);
  std::size_t length = first.bytes;
  while (kind != CharacterKind::kNumber && length < text.size()) {
    const Character next = first_character(text.substr(length));
    if (kind_of(next.code) != kind) break;
    length += next.bytes;
  }
  return length;
}

}  // namespace

ClipTokenizer::ClipTokenizer(const Path& folder) {
  std::error_code unreadable;
  const Path merges = folder / "merges.txt";
  const bool is_in_two = std::filesystem::exists(merges, unreadable) ||
                         !std::filesystem::exists(folder / "tokenizer.json", unreadable);
  const Path file = folder / (is_in_two ? "vocab.json" : "tokenizer.json");
  about_json_file(file, [&] {
    const Json content = parse_json(read_text(file));
    (is_in_two ? content : content.at("model").at("vocab")).get_to(numbers_);
    for (const Json& merge : is_in_two ? Json::array() : content.at("model").at("merges"))
      add_merge(merge.is_string() ? merge.get<std::string>()
                                  : fmt::format("{}", fmt::join(merge.get<std::vector<std::string>>(), " ")));
    if (!numbers_.contains("<|startoftext|>") || !numbers_.contains("<|endoftext|>"))
      throw Error("is not CLIP's vocabulary: it has no <|startoftext|> and <|endoftext|>");
    if (std::ranges::any_of(numbers_, [](const auto& entry) { return entry.second < 0; }))
      throw Error("the file is damaged: a token's number is below 0");
  });
  start_mark_ = numbers_.at("<|startoftext|>");
  end_mark_ = numbers_.at("<|endoftext|>");
  if (!is_in_two) return;
  const std::string text = read_text(merges);
  for (const auto line : split(text, "\n")) {
    if (!line.starts_with("#version") && !trim(line).empty()) about_file(merges, [&] { add_merge(line); });
  }
}

std::vector<int> ClipTokenizer::encode(std::string_view text, int length) const {
  const std::string plain = unicode_lower_case(composed(text));
  std::vector numbers = {start_mark_};
  for (std::string_view rest = plain; !rest.empty() && std::ssize(numbers) < length;) {
    const auto piece = rest.substr(0, piece_length(rest));
    rest.remove_prefix(piece.size());
    if (kind_of(first_character(piece).code) == CharacterKind::kSpace) continue;
    for (const std::string& token : merged(piece))
      numbers.push_back(numbers_.contains(token) ? numbers_.at(token) : end_mark_);
  }
  numbers.resize(length, end_mark_);
  numbers.back() = end_mark_;
  return numbers;
}

int ClipTokenizer::largest_number() const {
  return std::ranges::max_element(numbers_, {}, [](const auto& entry) { return entry.second; })->second;
}

void ClipTokenizer::add_merge(std::string_view merge) {
  const auto halves = split(merge);
  if (halves.size() != 2) throw Error("'{}' is not a pair of tokens to merge", excerpt(merge));
  ranks_.emplace(std::pair<std::string, std::string>(halves[0], halves[1]), ranks_.size());
}

std::vector<std::string> ClipTokenizer::merged(std::string_view piece) const {
  std::vector<std::string> tokens(piece.size());
  std::ranges::transform(piece, tokens.begin(), spelling_of);
  tokens.back() += "</w>";
  while (true) {
    auto best = ranks_.end();
    auto place = tokens.end();
    for (auto token = tokens.begin(); token + 1 != tokens.end(); ++token) {
      const auto found = ranks_.find({token[0], token[1]});
      if (found == ranks_.end() || (best != ranks_.end() && best->second <= found->second)) continue;
      best = found;
      place = token;
    }
    if (place == tokens.end()) return tokens;
    place[0] += place[1];
    tokens.erase(place + 1);
  }
}

}  // namespace terpsi
