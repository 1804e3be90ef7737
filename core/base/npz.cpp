

#include "core/base/files.hpp"
#include "core/base/npy.hpp"
#include "core/base/npy_bytes.hpp"
#include "core/base/text.hpp"
#include "core/base/zip.hpp"

namespace terpsi {

std::map<std::string, Array> read_npz(const Path& file) {
  return about_file(file, [&] {
    std::map<std::string, Array> arrays;
    for (auto& [name, bytes] : read_zip(file, "a NumPy .npz file",
                                        [](std::string_view entry) { return entry.ends_with(".npy"); })) {
      if (auto array = numbers_in_npy(std::exchange(bytes, {})))
        arrays[Path(name).stem().string()] = std::move(*array);
    }
    return arrays;
  });
}

void write_npz(const Path& file, const std::map<std::string, Array>& arrays,
               const std::map<std::string, std::string>& texts) {
  std::map<std::string, std::string> entries;
  for (const auto& [name, array] : arrays)
    entries[name + ".npy"] = npy_header("<f4", array.shape).append(bytes_of(array.values));
  for (const auto& [name, text] : texts)
    entries[name + ".npy"] = npy_header(fmt::format("<U{}", text.size()), {})
                                 .append(bytes_of(std::u32string(text.begin(), text.end())));

  write_file(file, about_file(file, [&] { return zipped(entries); }));
}

}  // namespace terpsi
