// Random bytes seldom leave JSON whole, so most changes to an input that starts with JSON are made to its
// values. What follows a zero byte is binary data, whose size then stays as the JSON has it.

#include <random>

#include "core/base/json.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t most);

namespace terpsi {
namespace {

void gather_values(Json& value, std::vector<Json*>& all) {
  all.push_back(&value);
  if (!value.is_structured()) return;
  for (Json& child : value) gather_values(child, all);
}

std::string mutated_bytes(std::string bytes, std::size_t growth) {
  const std::size_t size = bytes.size();
  bytes.resize(size + growth);
  bytes.resize(LLVMFuzzerMutate(reinterpret_cast<std::uint8_t*>(bytes.data()), size, bytes.size()));
  return bytes;
}

void change_one_value(Json& root, std::minstd_rand& random) {
  static const Json edges = Json::parse(R"([0, 1, -1, 2, 3, 4, 16, 255, 5121, 5123, 5125, 65536, 2147483647,
      4294967296, 0.5, 1e-30, 1e30, -1e30, true, false, null, "", [], {}])");
  std::vector<Json*> all;
  gather_values(root, all);
  Json& value = *all[random() % all.size()];
  const Json other = *all[random() % all.size()];
  const auto choice = random() % 8;
  if (choice == 0 || (value.is_structured() && value.empty())) {
    value = other;
  } else if (choice == 1 || value.is_null() || value.is_boolean()) {
    value = edges[random() % edges.size()];
  } else if (value.is_structured()) {
    const auto entry = std::next(value.begin(), static_cast<int>(random() % value.size()));
    if (choice < 5) {
      value.erase(entry);
    } else if (value.is_array()) {
      value.push_back(Json(*entry));
    } else if (other.is_object() && !other.empty()) {
      const auto gift = std::next(other.begin(), static_cast<int>(random() % other.size()));
      value[gift.key()] = *gift;
    }
  } else if (value.is_string()) {
    value = other.is_string() && choice < 5 ? other.get<std::string>() : mutated_bytes(value, 8);
  } else if (value.is_number_integer() && std::abs(value.get<double>()) < 1e15) {
    value = value.get<std::int64_t>() + static_cast<int>(random() % 9) - 4;
  } else {
    value = value.get<double>() * (static_cast<double>(random() % 400) / 100 - 1.5);
  }
}

}  // namespace
}  // namespace terpsi

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t most,
                                               unsigned seed) {
  using terpsi::Json;
  std::minstd_rand random(seed);
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  const std::size_t end = std::min(bytes.find('\0'), size);
  const bool may_be_json =
      (bytes.starts_with('{') || bytes.starts_with('[')) && bytes.find("[[[[[[[[") == std::string_view::npos;
  if (!may_be_json || random() % 8 == 0) return LLVMFuzzerMutate(data, size, most);
  if (end + 1 < size && random() % 3 == 0) {
    LLVMFuzzerMutate(data + end + 1, size - end - 1, size - end - 1);
    return size;
  }
  Json root = Json::parse(bytes.substr(0, end), nullptr, /*allow_exceptions=*/false);
  if (root.is_discarded()) return LLVMFuzzerMutate(data, size, most);
  terpsi::change_one_value(root, random);
  const std::string changed =
      root.dump(-1, ' ', false, Json::error_handler_t::replace).append(bytes.substr(end));
  return changed.size() > most ? size : changed.copy(reinterpret_cast<char*>(data), most);
}
