#include "core/base/pickle.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <deque>
#include <numeric>
#include <optional>
#include <unordered_map>

#include "core/base/files.hpp"
#include "core/base/limits.hpp"
#include "core/base/stored_arrays.hpp"
#include "core/base/text.hpp"

namespace terpsi {
namespace {

/// One pickled value. A call is only recorded: `items` holds the callee and its argument tuple.
struct Pickled {
  enum class Kind { kNone, kNumber, kText, kSequence, kDict, kGlobal, kCall };
  Kind kind = Kind::kNone;
  double number = 0;
  std::string_view text;
  std::vector<Pickled*> items;
  const Pickled* state = nullptr;

  [[nodiscard]] const Pickled& at(std::size_t index) const {
    if (index >= items.size()) throw Error("the pickle holds a malformed array");
    return *items[index];
  }
  [[nodiscard]] bool calls(std::string_view name) const { return kind == Kind::kCall && at(0).text == name; }
  [[nodiscard]] const Pickled& argument(std::size_t index) const { return at(1).at(index); }
};

bool is_plain_data(std::string_view module_name, std::string_view name) {
  static const std::map<std::string_view, std::string_view> known = {
      {"numpy", "ndarray dtype"},
      {"numpy.core.multiarray", "_reconstruct scalar"},
      {"numpy._core.multiarray", "_reconstruct scalar"},
      {"numpy.core.numeric", "_frombuffer"},
      {"numpy._core.numeric", "_frombuffer"},
      {"_codecs", "encode"},
      {"collections", "OrderedDict defaultdict"},
      {"builtins", "set frozenset bytes bytearray complex list dict"},
      {"__builtin__", "set frozenset bytes bytearray complex list dict"}};
  return known.contains(module_name) && std::ranges::count(split(known.at(module_name)), name) > 0;
}

/// The NumPy type of a storage class of torch, or nothing.
std::string_view storage_type(std::string_view name) {
  static const std::map<std::string_view, std::string_view> types = {{"FloatStorage", "<f4"},
                                                                     {"HalfStorage", "<f2"},
                                                                     {"BFloat16Storage", "<bf2"},
                                                                     {"DoubleStorage", "<f8"},
                                                                     {"LongStorage", "<i8"}};
  return types.contains(name) ? types.at(name) : "";
}

bool makes_tensor(std::string_view module_name, std::string_view name) {
  return module_name == "torch" ? !storage_type(name).empty()
                                : module_name == "torch._utils" && name == "_rebuild_tensor_v2";
}

/// Pickle's stack machine. Values point into the bytes and live as long as the machine.
class Unpickler {
 public:
  /// Tensors are allowed only in the zip of torch.save(), which has their values beside the pickle.
  Unpickler(std::string_view bytes, bool has_tensors) : reader_(bytes), has_tensors_(has_tensors) {}

  const Pickled& run() {
    if (!reader_.rest().starts_with('\x80')) throw Error("is not a pickle of protocol 2 to 5");
    for (auto code = reader_.number(1); code != '.'; code = reader_.number(1)) {
      if (!read_atom(code) && !read_container(code) && !read_bookkeeping(code)) {
        throw Error("byte {}: the pickle has the unknown instruction {:#04x}", reader_.position() - 1, code);
      }
    }
    return *pop();
  }

 private:
  using Kind = Pickled::Kind;

  bool read_atom(std::uint64_t code) {
    switch (code) {
      case 'N':
        push(Kind::kNone);
        break;
      case 0x88:
        push_number(1);
        break;
      case 0x89:
        push_number(0);
        break;
      case 'K':
        push_number(reader_.number(1));
        break;
      case 'M':
        push_number(reader_.number(2));
        break;
      case 'J':
        push_number(static_cast<std::int32_t>(reader_.number(4)));
        break;
      case 0x8A:
        push_number(long_integer(reader_.take(reader_.number(1))));
        break;
      case 'G':
        push_number(std::bit_cast<double>(__builtin_bswap64(reader_.number(8))));
        break;
      case 'U':
      case 'C':
      case 0x8C:
        push_text(1);
        break;
      case 'T':
      case 'B':
      case 'X':
        push_text(4);
        break;
      case 0x8D:
      case 0x8E:
      case 0x96:
        push_text(8);
        break;
      default:
        return false;
    }
    return true;
  }

  bool read_container(std::uint64_t code) {
    switch (code) {
      case '}':
        push(Kind::kDict);
        break;
      case ']':
      case ')':
      case 0x8F:
        push(Kind::kSequence);
        break;
      case 't':
      case 0x91:
        push_items(Kind::kSequence, pop_to_mark());
        break;
      case 0x85:
      case 0x86:
      case 0x87:
        push_items(Kind::kSequence, pop_last(code - 0x84));
        break;
      case 'a':
        extend(pop_last(1));
        break;
      case 's':
        extend(pop_last(2));
        break;
      case 'e':
      case 'u':
      case 0x90:
        extend(pop_to_mark());
        break;
      case 'R':
      case 0x81:
        push_items(Kind::kCall, pop_last(2));
        break;
      case 'c': {
        const auto module_name = reader_.line();
        push_global(module_name, reader_.line());
        break;
      }
      case 0x93: {
        const auto parts = pop_last(2);
        push_global(parts[0]->text, parts[1]->text);
        break;
      }
      case 'b': {
        const auto* state = pop();
        top()->state = state;
        break;
      }
      default:
        return false;
    }
    return true;
  }

  bool read_bookkeeping(std::uint64_t code) {
    switch (code) {
      case 0x80:
        reader_.take(1);
        break;
      case 0x95:
        reader_.take(8);
        break;
      case '(':
        if (marks_.size() >= limits::kNesting)
          throw Error("the pickle nests deeper than {}", limits::kNesting);
        marks_.push_back(stack_.size());
        break;
      case 'Q':  // the description of a storage stands for it
        return has_tensors_;
      case 'q':
        memo_[reader_.number(1)] = top();
        break;
      case 'r':
        memo_[reader_.number(4)] = top();
        break;
      case 0x94:
        memo_.emplace(memo_.size(), top());
        break;
      case 'h':
        recall(reader_.number(1));
        break;
      case 'j':
        recall(reader_.number(4));
        break;
      default:
        return false;
    }
    return true;
  }

  static double long_integer(std::string_view bytes) {
    const double sign = !bytes.empty() && (bytes.back() & 0x80) != 0 ? -1 : 0;
    return std::accumulate(bytes.rbegin(), bytes.rend(), sign,
                           [](double value, std::uint8_t byte) { return value * 256 + byte; });
  }

  Pickled& push(Kind kind) {
    constexpr std::size_t kMostValues = 4'000'000;
    if (values_.size() >= kMostValues)
      throw Error("the pickle holds more than {} separate values", kMostValues);
    stack_.push_back(&values_.emplace_back());
    top()->kind = kind;
    return *top();
  }
  template <typename Number>
  void push_number(Number value) {
    push(Kind::kNumber).number = static_cast<double>(value);
  }
  void push_global(std::string_view module_name, std::string_view name) {
    if (!is_plain_data(module_name, name) && !(has_tensors_ && makes_tensor(module_name, name))) {
      throw Error("the pickle would call {}.{}, and only NumPy arrays and plain containers are read",
                  excerpt(module_name), excerpt(name));
    }
    push(Kind::kGlobal).text = name;
  }
  void push_text(int length_bytes) { push(Kind::kText).text = reader_.take(reader_.number(length_bytes)); }
  void push_items(Kind kind, std::vector<Pickled*> items) { push(kind).items = std::move(items); }
  void extend(const std::vector<Pickled*>& items) {
    top()->items.insert(top()->items.end(), items.begin(), items.end());
  }
  void recall(std::uint64_t key) {
    require(memo_.contains(key));
    stack_.push_back(memo_[key]);
  }
  Pickled* top() {
    require(!stack_.empty());
    return stack_.back();
  }
  Pickled* pop() { return pop_last(1)[0]; }
  std::vector<Pickled*> pop_last(std::size_t count) {
    require(count <= stack_.size());
    std::vector<Pickled*> items(stack_.end() - static_cast<Index>(count), stack_.end());
    stack_.resize(stack_.size() - count);
    return items;
  }
  std::vector<Pickled*> pop_to_mark() {
    require(!marks_.empty() && marks_.back() <= stack_.size());
    const auto count = stack_.size() - marks_.back();
    marks_.pop_back();
    return pop_last(count);
  }
  void require(bool sound) const {
    if (!sound) throw Error("byte {}: the pickle is damaged", reader_.position() - 1);
  }

  ByteReader reader_;
  bool has_tensors_;
  std::deque<Pickled> values_;
  std::vector<Pickled*> stack_;
  std::vector<std::size_t> marks_;
  std::unordered_map<std::uint64_t, Pickled*> memo_;
};

/// Protocol 2 has no bytes type, so Python 3 stores them as Latin-1 text to be encoded.
std::string pickled_bytes(const Pickled& value) {
  if (!value.calls("encode")) return std::string(value.text);
  std::string bytes;
  for (ByteReader utf8(value.argument(0).text); !utf8.rest().empty();) {
    const auto lead = utf8.number(1);
    bytes += static_cast<char>(lead < 0x80 ? lead : (lead << 6) | (utf8.number(1) & 0x3F));
  }
  return bytes;
}

std::int64_t size_in(const Pickled& size) {
  return nearest_index(std::clamp(size.number, -1.0, 1e15));
}

Shape sizes_in(const Pickled& sizes) {
  Shape shape;
  for (const auto* size : sizes.items) shape.push_back(size_in(*size));
  return shape;
}

TensorView pickled_tensor(const Pickled& call) {
  const Pickled& storage = call.argument(0);
  TensorView view{std::string(storage.at(2).text), std::string(storage_type(storage.at(1).text)),
                  size_in(call.argument(1)), sizes_in(call.argument(2)), sizes_in(call.argument(3))};
  const auto has_negative = [](const Shape& sizes) {
    return std::ranges::any_of(sizes, [](auto size) { return size < 0; });
  };
  if (view.type.empty() || view.offset < 0 || view.shape.size() != view.strides.size() ||
      has_negative(view.shape) || has_negative(view.strides))
    throw Error("the pickle holds a malformed tensor");
  return view;
}

/// The keys and values of a dict, in turn.
std::span<Pickled* const> entries_of(const Pickled& dict) {
  // The items of another kind of dict follow its callee and arguments.
  const bool is_called = dict.calls("OrderedDict") || dict.calls("defaultdict");
  if (dict.kind != Pickled::Kind::kDict && !is_called) throw Error("the pickle does not hold a dict");
  return std::span(dict.items).subspan(is_called ? 2 : 0);
}

std::optional<Array> pickled_array(const Pickled& data, const Pickled& type, const Pickled& sizes,
                                   bool fortran) {
  if (!type.calls("dtype") || type.state == nullptr) throw Error("the pickle holds a malformed array");
  const auto kind = type.argument(0).text;
  if (kind.find_first_of("fibu") != 0) return std::nullopt;

  return decode_array(pickled_bytes(data), fmt::format("{}{}", type.state->at(1).text, kind), sizes_in(sizes),
                      fortran);
}

std::optional<Array> as_array(const Pickled& value) {
  if (value.kind == Pickled::Kind::kNumber) return Array{{}, {static_cast<float>(value.number)}};
  if (value.calls("scalar")) return pickled_array(value.argument(1), value.argument(0), {}, false);
  if (value.calls("_frombuffer")) {
    return pickled_array(value.argument(0), value.argument(1), value.argument(2),
                         value.argument(3).text == "F");
  }
  if (value.calls("_reconstruct") && value.state != nullptr) {
    const auto& state = *value.state;
    return pickled_array(state.at(4), state.at(2), state.at(1), state.at(3).number != 0);
  }
  return std::nullopt;
}

const Pickled& unwrapped(const Pickled& value) {
  if (!value.calls("_reconstruct") || value.state == nullptr) return value;
  const Pickled& objects = value.state->at(4);
  return objects.items.size() == 1 ? objects.at(0) : value;
}

}  // namespace

std::map<std::string, Array> unpickle_arrays(std::string_view bytes) {
  Unpickler unpickler(bytes, /*has_tensors=*/false);
  const auto entries = entries_of(unwrapped(unpickler.run()));
  std::map<std::string, Array> arrays;
  std::size_t total = 0;
  for (std::size_t index = 0; index + 1 < entries.size(); index += 2) {
    auto array = as_array(*entries[index + 1]);
    if (!array) continue;
    // One stored array can stand under any number of keys.
    total += array->values.size() * sizeof(float);
    if (total > limits::kFileBytes) throw Error("the pickle unpacks to more than the limit of 2 GiB");
    arrays[std::string(entries[index]->text)] = std::move(*array);
  }
  return arrays;
}

std::map<std::string, TensorView> unpickle_tensors(std::string_view bytes) {
  Unpickler unpickler(bytes, /*has_tensors=*/true);
  const auto entries = entries_of(unpickler.run());
  std::map<std::string, TensorView> views;
  for (std::size_t index = 0; index + 1 < entries.size(); index += 2) {
    if (entries[index + 1]->calls("_rebuild_tensor_v2"))
      views[std::string(entries[index]->text)] = pickled_tensor(*entries[index + 1]);
  }
  return views;
}

std::map<std::string, Array> read_pickled_arrays(const Path& file) {
  return about_file(file, [&] { return unpickle_arrays(read_file(file)); });
}

}  // namespace terpsi
