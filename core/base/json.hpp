#pragma once

#include <nlohmann/json.hpp>
#include <string_view>

#include "core/base/error.hpp"
#include "core/base/signal.hpp"

namespace terpsi {

using Json = nlohmann::json;

/// Parses JSON, comments allowed, within the nesting limit. Python's NaN and Infinity become null.
Json parse_json(std::string_view text);

/// A JSON list of equally long lists of numbers. A null becomes NaN.
Matrix json_rows(const Json& rows);

/// Like about_file, and also turns a missing or mistyped JSON field into a FileError.
template <typename Work>
auto about_json_file(const Path& file, Work&& work) {
  try {
    return about_file(file, std::forward<Work>(work));
  } catch (const Json::exception& error) {
    throw FileError(file, "the file is damaged: {}", error.what());
  }
}

/// `defaults` with `changes` laid over it. Throws on a key that `defaults` lacks or a value of another type.
Json overridden(Json defaults, const Json& changes);

}  // namespace terpsi
