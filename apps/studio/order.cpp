#include "apps/studio/order.hpp"

#include <algorithm>

#include "core/base/text.hpp"

namespace terpsi::studio {
namespace {

std::string_view character_extension(const StoredFile& file) {
  for (const std::string_view known : {".glb", ".gltf", ".vrm", ".fbx"}) {
    if (extension_of(file.label()) == known) return known;
  }
  throw FileError(file.label(), "a character is a .glb, .gltf, .vrm or .fbx file");
}

}  // namespace

Order::Order(Json request, FileStore& store) : fields(std::move(request)) {
  if (!fields.is_object()) throw Error("the request must be a JSON object");
  const auto file_named = [&](const std::string& key) {
    const auto id = maybe<std::string>(key);
    return id ? store.find(*id) : nullptr;
  };
  song = file_named("song");
  motion = file_named("motion");
  character = file_named("character");
}

Desk::Desk(const Order& order) {
  if (order.song) lay_out("song", order.song, "");
  if (order.motion) lay_out("motion", order.motion, ".npy");
  if (order.character) lay_out("character", order.character, character_extension(*order.character));
}

Path Desk::output(std::string_view extension) const {
  return scratch_ / fmt::format("dance{}", extension);
}

std::string Desk::in_users_terms(std::string message) const {
  const auto replace = [&](const Path& path, const std::string& theirs) {
    const std::string ours = path.string();
    for (auto at = message.find(ours); at != std::string::npos; at = message.find(ours, at + theirs.size()))
      message.replace(at, ours.size(), theirs);
  };
  for (const Input& input : inputs_) {
    replace(input.path, input.label);
    replace(input.path.parent_path() / "", "");
  }
  replace(scratch_ / "", "");
  return message;
}

void Desk::lay_out(const std::string& role, const SharedFile& file, std::string_view extension) {
  // A character may name files beside itself.
  std::filesystem::create_directory(scratch_ / role);
  inputs_.push_back({role, scratch_ / role / fmt::format("upload{}", extension), file->label()});
  file->link_as(inputs_.back().path);
}

Path Desk::path_of(std::string_view role) const {
  const auto found = std::ranges::find(inputs_, role, &Input::role);
  if (found == inputs_.end()) throw Error("the request names no {}", role);
  return found->path;
}

}  // namespace terpsi::studio
