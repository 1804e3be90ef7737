#include "core/base/encoding.hpp"

#include <algorithm>
#include <set>
#include <vector>

#include "core/base/system.hpp"
#include "core/base/text.hpp"

namespace terpsi {
namespace {

bool is_high(char byte) {
  return (byte & 0x80) != 0;
}

bool is_mostly_utf8(std::string_view bytes) {
  std::size_t valid = 0;
  std::size_t stray = 0;
  for (std::size_t at = 0; at < bytes.size();) {
    const std::size_t size = is_high(bytes[at]) ? first_character(bytes.substr(at)).bytes : 1;
    if (is_high(bytes[at])) (size > 1 ? valid : stray) += size;
    at += size;
  }
  return valid >= 3 * stray;
}

/// Accented letters in words, and the usual marks, one or two at a time. The bytes of "don’t" in Windows-1252
/// are an everyday kanji in Shift JIS.
bool looks_western(std::string_view bytes) {
  constexpr std::string_view kMarks = "\x80\x85\x91\x92\x93\x94\x96\x97\xA0\xA1\xAB\xB0\xB4\xBB\xBF";
  const auto is_mark = [&](char byte) { return kMarks.find(byte) != std::string_view::npos; };
  const auto is_accented = [](char byte) { return static_cast<std::uint8_t>(byte) >= 0xC0; };
  const auto is_letter_at = [&](std::size_t at) {
    return at < bytes.size() && (bytes[at] | 0x20) >= 'a' && (bytes[at] | 0x20) <= 'z';
  };
  for (std::size_t first = 0, end = 0; first < bytes.size(); first = end + 1) {
    end = std::find_if_not(bytes.begin() + first, bytes.end(), is_high) - bytes.begin();
    const bool is_in_word = is_letter_at(first - 1) || is_letter_at(end);
    const auto fits = [&](char byte) { return is_mark(byte) || (is_in_word && is_accented(byte)); };
    if (end - first > 2 || !std::ranges::all_of(bytes.substr(first, end - first), fits)) return false;
  }
  return true;
}

/// Those that are not ASCII, each as its one or two bytes.
std::vector<unsigned> characters_in(std::string_view bytes, CodePage page) {
  std::vector<unsigned> codes;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    if (!is_high(bytes[at])) continue;
    const unsigned lead = static_cast<std::uint8_t>(bytes[at]);
    const bool is_narrow_kana = page == CodePage::kShiftJis && lead >= 0xA1 && lead <= 0xDF;
    codes.push_back(
        is_narrow_kana || at + 1 == bytes.size() ? lead : lead << 8 | static_cast<std::uint8_t>(bytes[++at]));
  }
  return codes;
}

/// Marks, kana, and the first level of JIS X 0208 or of GB 2312.
bool is_everyday(unsigned code, CodePage page) {
  const unsigned lead = code >> 8;
  if (page == CodePage::kShiftJis) return (lead >= 0x81 && lead <= 0x83) || (lead >= 0x88 && lead <= 0x98);
  return (code & 0xFF) >= 0xA1 && ((lead >= 0xA1 && lead <= 0xA5) || (lead >= 0xB0 && lead <= 0xD7));
}

/// Hangul has the bytes of everyday Chinese, but only those of its first three fifths, and spaces between
/// words.
bool is_hangul(std::string_view bytes, const std::vector<unsigned>& codes) {
  constexpr std::size_t kEnough = 8;
  bool has_spaces = false;
  for (std::size_t at = 2; at < bytes.size(); ++at)
    has_spaces = has_spaces || (is_high(bytes[at - 2]) && bytes[at - 1] == ' ' && is_high(bytes[at]));
  return (has_spaces || std::set(codes.begin(), codes.end()).size() >= kEnough) &&
         std::ranges::max(codes) >> 8 <= 0xC8;
}

}  // namespace

std::optional<CodePage> code_page_of(std::string_view bytes) {
  if (is_mostly_utf8(bytes) || looks_western(bytes)) return std::nullopt;
  std::optional<CodePage> best;
  double best_share = 0.6;
  for (const CodePage page : {CodePage::kShiftJis, CodePage::kGbk}) {
    const auto codes = characters_in(bytes, page);
    const auto everyday =
        std::ranges::count_if(codes, [&](unsigned code) { return is_everyday(code, page); });
    const double share = static_cast<double>(everyday) / static_cast<double>(codes.size());
    const CodePage likely = page == CodePage::kGbk && is_hangul(bytes, codes) ? CodePage::kKorean : page;
    if (!(share > best_share) || !from_code_page(bytes, likely)) continue;
    best = likely;
    best_share = share;
  }
  return best;
}

std::optional<std::string> from_code_page(std::string_view bytes, CodePage page) {
  return os::from_code_page(bytes, static_cast<int>(page));
}

std::string narrowed(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const auto [code, bytes] = first_character(text);
    if (code >= U'！' && code <= U'～') {
      result += static_cast<char>(code - U'！' + '!');
    } else {
      result += code == U'\u3000' ? " " : text.substr(0, bytes);
    }
    text.remove_prefix(bytes);
  }
  return result;
}

}  // namespace terpsi
