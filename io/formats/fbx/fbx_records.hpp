#pragma once

#include <list>
#include <string>
#include <vector>

/// FBX's container: a tree of records, each with a name and typed values.
namespace terpsi::fbx {

/// The first and the last bytes of a binary file.
inline constexpr std::string_view kBinaryStart = "Kaydara FBX Binary  ";
inline constexpr std::string_view kFooterEnd =
    "\xF8\x5A\x8C\x6A\xDE\xF5\xD9\x7E\xEC\xE9\x0C\xE3\x75\x8F\x29\x0B";

struct Raw {
  std::string_view bytes;
};

class Record {
 public:
  explicit Record(std::string name) : name_(std::move(name)) {}

  /// Adds a child, and returns it. A value is an int, an int64_t, a double, a bool, text, Raw, or a vector of
  /// numbers.
  template <typename... Values>
  Record& add(const std::string& name, const Values&... values) {
    Record& child = children_.emplace_back(name);
    (child.put(values), ...);
    return child;
  }

  /// The children as a binary FBX 7.4 file.
  [[nodiscard]] std::string as_file() const;

 private:
  void put(bool value);
  void put(int value);
  void put(std::int64_t value);
  void put(double value);
  void put(std::string_view text);
  void put(const char* text) { put(std::string_view(text)); }
  void put(Raw raw);
  void put(const std::vector<int>& values);
  void put(const std::vector<std::int64_t>& values);
  void put(const std::vector<float>& values);
  void put(const std::vector<double>& values);
  void put_coded(char code, std::string_view bytes);
  void put_array(char code, std::size_t count, std::string_view bytes);
  void write(std::string& file) const;

  std::string name_;
  std::string values_;
  std::size_t value_count_ = 0;
  std::list<Record> children_;
};

}  // namespace terpsi::fbx
