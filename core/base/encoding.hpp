#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

/// Text that is not Unicode, as Windows saves it in East Asia.
namespace terpsi {

/// Windows's numbers for them.
enum class CodePage : std::uint16_t { kShiftJis = 932, kGbk = 936, kKorean = 949 };

/// The page in which `bytes` are mostly everyday characters. Nothing for UTF-8, Western text and all else.
std::optional<CodePage> code_page_of(std::string_view bytes);

/// As UTF-8. Nothing if they are not valid in that page.
std::optional<std::string> from_code_page(std::string_view bytes, CodePage page);

/// With the wide letters, digits, marks and spaces of East Asian keyboards as their ASCII forms.
std::string narrowed(std::string_view text);

}  // namespace terpsi
