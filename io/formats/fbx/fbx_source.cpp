#include "io/formats/fbx/fbx_source.hpp"

#include "core/base/files.hpp"
#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "io/formats/fbx/fbx_records.hpp"

namespace terpsi::fbx {
namespace {

[[noreturn]] void refuse(const ufbx_error& error) {
  if (error.type == UFBX_ERROR_MEMORY_LIMIT)
    throw Error("the file is damaged: it claims more than it can hold");
  if (error.type == UFBX_ERROR_NODE_DEPTH_LIMIT)
    throw Error("its nodes nest deeper than {}", limits::kNesting);
  throw Error("the file is damaged, or an FBX of an unknown kind ({})",
              printable({error.description.data, error.description.length}));
}

}  // namespace

Source::Source(const Path& file) {
  std::string bytes = read_file(file);
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);  // a text editor's byte-order mark
  const bool is_binary = bytes.starts_with(kBinaryStart);
  if (!is_binary && bytes.find("FBXHeaderExtension") == std::string::npos) throw Error("is not an FBX file");
  most_bytes_ = static_cast<std::size_t>(
      std::min<std::uint64_t>(limits::kFileBytes, (64 << 20) + std::uint64_t{200} * bytes.size()));
  ufbx_load_opts options{};
  options.temp_allocator.memory_limit = options.result_allocator.memory_limit = most_bytes_;
  options.node_depth_limit = limits::kNesting;
  options.file_format = UFBX_FILE_FORMAT_FBX;
  options.skip_skin_vertices = options.skip_mesh_parts = true;
  // All that is unsafe in this is that names need not be UTF-8, which text() sees to.
  options.allow_unsafe = true;
  options.unicode_error_handling = UFBX_UNICODE_ERROR_HANDLING_UNSAFE_IGNORE;
  ufbx_error error;
  scene_.reset(ufbx_load_memory(bytes.data(), bytes.size(), &options, &error));
  const bool has_ending = is_binary ? bytes.ends_with(kFooterEnd) : trim(bytes, " \t\r\n").ends_with('}');
  if (!scene_ && !has_ending) throw Error("the file is damaged, and seems cut short");
  if (!scene_) refuse(error);
  std::string names;
  for (const ufbx_element* element : scene_->elements)
    names.append(element->name.data, element->name.length) += '\n';
  page_ = code_page_of(names);
}

std::string Source::text(ufbx_string stored) const {
  const std::string_view bytes(stored.data, stored.length);
  if (auto converted = page_ ? from_code_page(bytes, *page_) : std::nullopt) return std::move(*converted);
  // A name with a zero in it is damaged, and no UTF-16.
  const std::string_view name = bytes.substr(0, bytes.find('\0'));
  return name.starts_with("\xFF\xFE") || name.starts_with("\xFE\xFF") ? printable(name) : decode_text(name);
}

Source::Baked Source::baked(const ufbx_anim& take, double fps) const {
  ufbx_bake_opts options{};
  options.temp_allocator.memory_limit = options.result_allocator.memory_limit = most_bytes_;
  options.resample_rate = fps;
  ufbx_error error;
  Baked keys(ufbx_bake_anim(scene_.get(), &take, &options, &error), ufbx_free_baked_anim);
  if (!keys) refuse(error);
  return keys;
}

}  // namespace terpsi::fbx
