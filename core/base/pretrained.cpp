#include "core/base/pretrained.hpp"

#include <set>

#include "core/base/files.hpp"
#include "core/base/limits.hpp"
#include "core/base/stored_arrays.hpp"
#include "core/base/text.hpp"
#include "core/base/zip.hpp"

namespace terpsi {
namespace {

using NamedArrays = std::map<std::string, Array>;

NamedArrays from_safetensors(const Path& file, std::string_view prefix) {
  const std::string bytes = read_tensor_file(file);
  if (bytes.size() < 9 || bytes[8] != '{')
    throw Error("is not a safetensors file; if git made it, run 'git lfs pull'");
  ByteReader reader(bytes);
  const Json header = parse_json(reader.take(reader.number(8)));
  NamedArrays arrays;
  std::size_t stored = 0;
  for (const auto& [name, entry] : header.items()) {
    if (!name.starts_with(prefix) || name == "__metadata__") continue;
    stored += (arrays[name.substr(prefix.size())] = stored_array(entry, reader.rest())).values.size();
    if (stored > bytes.size()) throw Error("the file is damaged: its arrays overlap");
  }
  return arrays;
}

/// `budget` is how many more values may be made, since many views can share one storage.
Array gathered(const TensorView& view, std::string_view storage, double& budget) {
  const auto stored = std::ssize(storage) / (view.type.back() - '0');
  double count = 1;
  auto last = static_cast<double>(view.offset);
  for (std::size_t axis = 0; axis < view.shape.size(); ++axis) {
    count *= static_cast<double>(view.shape[axis]);
    last += static_cast<double>(view.shape[axis] - 1) * static_cast<double>(view.strides[axis]);
  }
  budget -= count;
  if (!(budget >= 0) || (count > 0 && last >= static_cast<double>(stored)))
    throw Error("the file is damaged: a tensor is larger than its values");
  const Array flat = decode_array(storage, view.type, {stored});
  Array array{view.shape, std::vector<float>(static_cast<std::size_t>(count))};
  for (std::int64_t index = 0; index < std::ssize(array.values); ++index) {
    std::int64_t place = view.offset;
    for (std::int64_t axis = std::ssize(view.shape) - 1, rest = index; axis >= 0; rest /= view.shape[axis--])
      place += rest % view.shape[axis] * view.strides[axis];
    array.values[index] = flat.values[place];
  }
  return array;
}

NamedArrays from_state_dict(const Path& file, std::string_view prefix) {
  constexpr std::string_view kKind = "a file of torch.save() from PyTorch 1.6 or later";
  const auto pickles =
      read_zip(file, kKind, [](std::string_view name) { return name.ends_with("/data.pkl"); });
  if (pickles.size() != 1) throw Error("is not {}", kKind);
  auto views = unpickle_tensors(pickles.begin()->second);
  std::erase_if(views, [&](const auto& view) { return !view.first.starts_with(prefix); });
  std::set<std::string, std::less<>> wanted;
  for (auto& [name, view] : views) {
    view.storage = (Path(pickles.begin()->first).parent_path() / "data" / view.storage).string();
    wanted.insert(view.storage);
  }
  const auto storages = read_zip(file, kKind, [&](std::string_view name) { return wanted.contains(name); });
  NamedArrays arrays;
  double budget = limits::kFileBytes / 2.0;
  for (const auto& [name, view] : views) {
    if (!storages.contains(view.storage))
      throw Error("the file is damaged: it lacks the values of '{}'", excerpt(name));
    arrays[name.substr(prefix.size())] = gathered(view, storages.at(view.storage), budget);
  }
  return arrays;
}

}  // namespace

std::map<std::string, Array> read_pretrained(const Path& folder, std::string_view prefix) {
  const Path safe = folder / "model.safetensors";
  const Path pickled = folder / "pytorch_model.bin";
  std::error_code unreadable;
  if (std::filesystem::exists(safe, unreadable))
    return about_json_file(safe, [&] { return from_safetensors(safe, prefix); });
  if (std::filesystem::exists(pickled, unreadable))
    return about_file(pickled, [&] { return from_state_dict(pickled, prefix); });
  throw FileError(folder, "has neither model.safetensors nor pytorch_model.bin");
}

}  // namespace terpsi
