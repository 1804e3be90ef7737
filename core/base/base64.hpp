#pragma once

#include <string>
#include <string_view>

namespace terpsi {

std::string to_base64(std::string_view bytes);
/// Throws that the file is damaged, and that `what` is not base64.
std::string from_base64(std::string_view text, std::string_view what);

}  // namespace terpsi
