#include "core/text/t5_tokenizer.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/base/array.hpp"
#include "core/base/base64.hpp"
#include "core/base/files.hpp"
#include "core/base/text.hpp"

namespace terpsi::nn {
namespace {

constexpr std::string_view kWordStart = "\xE2\x96\x81";  // U+2581
constexpr std::size_t kLongestPieceBytes = 128;

std::uint64_t proto_number(ByteReader& reader) {
  std::uint64_t number = 0;
  for (int shift = 0; shift < 64; shift += 7) {
    const std::uint64_t byte = reader.number(1);
    number |= (byte & 0x7F) << shift;
    if (byte < 0x80) return number;
  }
  throw Error("the file is damaged: a number never ends");
}

/// Calls `visit(field, bytes, number)` for each field of a Protocol Buffers message.
template <typename Visit>
void for_each_field(std::string_view message, const Visit& visit) {
  for (ByteReader reader(message); !reader.rest().empty();) {
    const std::uint64_t tag = proto_number(reader);
    const std::uint64_t type = tag & 7;
    if (type == 2) {
      visit(tag >> 3, reader.take(proto_number(reader)), 0);
    } else if (type == 0 || type == 1 || type == 5) {
      const int size = type == 1 ? 8 : 4;
      visit(tag >> 3, "", type == 0 ? proto_number(reader) : reader.number(size));
    } else {
      throw Error("is not a SentencePiece model");
    }
  }
}

std::string character_map_in(const Json& normalizer) {
  if (!normalizer.is_object()) return "";
  if (normalizer.contains("normalizers")) return character_map_in(normalizer["normalizers"].at(0));
  return from_base64(normalizer.value("precompiled_charsmap", ""), "its precompiled_charsmap");
}

}  // namespace

T5Tokenizer::T5Tokenizer(const Path& folder) {
  std::error_code unreadable;
  const bool is_json = !std::filesystem::exists(folder / "spiece.model", unreadable);
  const Path file = folder / (is_json ? "tokenizer.json" : "spiece.model");
  if (!std::filesystem::exists(file, unreadable))
    throw FileError(folder, "has neither spiece.model nor tokenizer.json");
  about_json_file(file, [&] {
    is_json ? read_json(parse_json(read_text(file))) : read_piece_model(read_file(file));
    if (size() <= kUnknown || pieces_[kEnd].text != "</s>" || pieces_[kUnknown].text != "<unk>")
      throw Error("is not T5's tokenizer");
  });
  constexpr double kUnknownPenalty = 10;
  for (std::int64_t number = 0; number < size(); ++number) {
    if (pieces_[number].is_mark) continue;
    numbers_.emplace(pieces_[number].text, number);
    unknown_score_ = std::min(unknown_score_, pieces_[number].score - kUnknownPenalty);
  }
}

void T5Tokenizer::read_piece_model(std::string_view bytes) {
  const auto read_piece = [this](std::uint64_t field, std::string_view text, std::uint64_t number) {
    if (field == 1) pieces_.back().text = text;
    if (field == 2) pieces_.back().score = std::bit_cast<float>(static_cast<std::uint32_t>(number));
    if (field == 3) pieces_.back().is_mark = number != 1;
  };
  const auto read_normaliser = [this](std::uint64_t field, std::string_view map, std::uint64_t /*number*/) {
    if (field == 2) read_character_map(map);
  };
  for_each_field(bytes, [&](std::uint64_t field, std::string_view message, std::uint64_t /*number*/) {
    if (field == 1) {
      pieces_.emplace_back();
      for_each_field(message, read_piece);
    }
    if (field == 3) for_each_field(message, read_normaliser);
  });
}

void T5Tokenizer::read_json(const Json& tokenizer) {
  for (const Json& entry : tokenizer.at("model").at("vocab")) pieces_.push_back({entry.at(0), entry.at(1)});
  for (const Json& added : tokenizer.at("added_tokens")) {
    if (const std::size_t number = added.at("id"); number < pieces_.size()) pieces_[number].is_mark = true;
  }
  read_character_map(character_map_in(tokenizer.value("normalizer", Json())));
}

void T5Tokenizer::read_character_map(std::string_view bytes) {
  if (bytes.empty()) return;
  ByteReader reader(bytes);
  for (ByteReader units(reader.take(reader.number(4))); !units.rest().empty();)
    trie_.push_back(static_cast<std::uint32_t>(units.number(4)));
  replacements_ = reader.rest();
}

/// Replaces the longest run of bytes that the map has, at each place in turn.
std::string T5Tokenizer::normalised(std::string_view text) const {
  constexpr std::uint32_t kIsValue = 1U << 31;
  const auto unit_at = [this](std::uint32_t place) { return place < trie_.size() ? trie_[place] : kIsValue; };
  const auto offset_of = [](std::uint32_t unit) { return (unit >> 10) << ((unit & 0x200) >> 6); };
  std::string result;
  while (!text.empty()) {
    std::size_t taken = first_character(text).bytes;
    std::string_view replacement = text.substr(0, taken);
    std::uint32_t place = offset_of(unit_at(0));
    for (std::size_t length = 1; length <= text.size(); ++length) {
      const auto byte = static_cast<unsigned char>(text[length - 1]);
      const std::uint32_t unit = unit_at(place ^ byte);
      if ((unit & (kIsValue | 0xFF)) != byte) break;
      place ^= byte ^ offset_of(unit);
      if ((unit & 0x100) == 0) continue;
      taken = length;
      replacement =
          replacements_.c_str() + std::min<std::size_t>(unit_at(place) & ~kIsValue, replacements_.size());
    }
    result += replacement;
    text.remove_prefix(taken);
  }
  return result;
}

/// Viterbi's path. A run of characters that no piece has is one kUnknown.
std::vector<std::int64_t> T5Tokenizer::likeliest_pieces(std::string_view word) const {
  struct Step {
    double total = -HUGE_VAL;
    std::size_t from = 0;
    std::int64_t number = kUnknown;
  };
  std::vector<Step> best(word.size() + 1);
  best[0].total = 0;
  for (std::size_t from = 0; from < word.size();) {
    const auto offer = [&](std::size_t bytes, double score, std::int64_t number) {
      Step& step = best[from + bytes];
      if (step.total == -HUGE_VAL || best[from].total + score > step.total)
        step = {best[from].total + score, from, number};
    };
    for (std::size_t bytes = 1; bytes <= std::min(kLongestPieceBytes, word.size() - from); ++bytes) {
      const auto found = numbers_.find(word.substr(from, bytes));
      if (found != numbers_.end()) offer(bytes, pieces_[found->second].score, found->second);
    }
    const std::size_t character = first_character(word.substr(from)).bytes;
    offer(character, unknown_score_, kUnknown);
    from += character;
  }
  std::vector<std::int64_t> numbers;
  for (std::size_t end = word.size(); end > 0; end = best[end].from) {
    if (best[end].number != kUnknown || numbers.empty() || numbers.back() != kUnknown)
      numbers.push_back(best[end].number);
  }
  std::ranges::reverse(numbers);
  return numbers;
}

std::vector<std::int64_t> T5Tokenizer::encode(std::string_view text, Index longest) const {
  const std::string plain = normalised(text);
  std::vector<std::int64_t> numbers;
  for (const auto word : split(plain))
    std::ranges::copy(likeliest_pieces(std::string(kWordStart).append(word)), std::back_inserter(numbers));
  numbers.resize(std::min(std::ssize(numbers), longest - 1));
  numbers.push_back(kEnd);
  return numbers;
}

std::string T5Tokenizer::decode(const std::vector<std::int64_t>& numbers) const {
  std::string text;
  for (const std::int64_t number : numbers) {
    if (number < 0 || number >= size() || pieces_[number].is_mark) continue;
    const std::string& piece = pieces_[number].text;
    text += piece.starts_with(kWordStart) ? " " + piece.substr(kWordStart.size()) : piece;
  }
  return std::string(trim(text));
}

}  // namespace terpsi::nn
