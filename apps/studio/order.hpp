#pragma once

#include "apps/studio/file_store.hpp"
#include "core/base/files.hpp"
#include "core/base/json.hpp"

namespace terpsi::studio {

/// A job as the page asks for it, with the files that it names.
struct Order {
  /// Throws a Refusal if one of them is not in `store`.
  Order(Json request, FileStore& store);

  /// Throws if the request has no such field, or one of another type.
  template <typename Value>
  [[nodiscard]] Value get(const std::string& key) const {
    try {
      return fields.at(key).get<Value>();
    } catch (const Json::exception&) {
      throw Error("the request's '{}' is missing, or of the wrong type", key);
    }
  }

  template <typename Value>
  [[nodiscard]] std::optional<Value> maybe(const std::string& key) const {
    return fields.value(key, Json()).is_null() ? std::nullopt : std::optional(get<Value>(key));
  }

  Json fields;
  SharedFile song, motion, character;  ///< Each may be null.
};

/// An order's files as the library reads them: under names of our own, in folders that hold nothing else.
class Desk {
 public:
  explicit Desk(const Order& order);

  /// These throw if the order has no such file.
  [[nodiscard]] Path song() const { return path_of("song"); }
  [[nodiscard]] Path motion() const { return path_of("motion"); }
  [[nodiscard]] Path character() const { return path_of("character"); }
  /// `extension` must be one of ours.
  [[nodiscard]] Path output(std::string_view extension) const;

  /// `message` with the user's names in place of our paths.
  [[nodiscard]] std::string in_users_terms(std::string message) const;

 private:
  struct Input {
    std::string role;
    Path path;
    std::string label;
  };

  void lay_out(const std::string& role, const SharedFile& file, std::string_view extension);
  [[nodiscard]] Path path_of(std::string_view role) const;

  ScratchFolder scratch_;
  std::vector<Input> inputs_;
};

}  // namespace terpsi::studio
