#include "core/base/base64.hpp"

#include <cstdint>

#include "core/base/text.hpp"

namespace terpsi {
namespace {

constexpr std::string_view kBase64Digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

}  // namespace

std::string to_base64(std::string_view bytes) {
  std::string text;
  text.reserve(bytes.size() / 3 * 4 + 4);
  std::uint32_t bits = 0;
  int held = 0;
  for (const char byte : bytes) {
    bits = bits << 8 | static_cast<std::uint8_t>(byte);
    for (held += 8; held >= 6;) text += kBase64Digits[bits >> (held -= 6) & 63];
  }
  if (held > 0) text += kBase64Digits[bits << (6 - held) & 63];
  return text.append((4 - text.size() % 4) % 4, '=');
}

std::string from_base64(std::string_view text, std::string_view what) {
  std::string bytes;
  std::uint32_t bits = 0;
  int held = 0;
  for (const char digit : trim(text, "=")) {
    const auto value = kBase64Digits.find(digit);
    if (value == std::string_view::npos) throw Error("the file is damaged: {} is not base64", what);
    bits = bits << 6 | value;
    held += 6;
    if (held >= 8) bytes += static_cast<char>(bits >> (held -= 8));
  }
  return bytes;
}

}  // namespace terpsi
