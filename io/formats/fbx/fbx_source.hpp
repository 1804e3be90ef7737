#pragma once

#include <ufbx.h>

#include <memory>

#include "core/base/encoding.hpp"
#include "core/base/error.hpp"
#include "core/motion/skeleton/skeleton.hpp"

namespace terpsi::fbx {

/// A file as ufbx reads it, with no more memory than its size calls for.
class Source {
 public:
  using Baked = std::unique_ptr<ufbx_baked_anim, void (*)(ufbx_baked_anim*)>;

  explicit Source(const Path& file);

  const ufbx_scene* operator->() const { return scene_.get(); }

  /// As UTF-8. Older programs wrote names in their system's code page.
  [[nodiscard]] std::string text(ufbx_string stored) const;

  /// With keys that can be joined by straight lines.
  [[nodiscard]] Baked baked(const ufbx_anim& take, double fps) const;

 private:
  std::size_t most_bytes_;
  std::unique_ptr<ufbx_scene, void (*)(ufbx_scene*)> scene_{nullptr, ufbx_free_scene};
  std::optional<CodePage> page_;
};

inline Vec3 vector_of(const ufbx_vec3& vector) {
  return Eigen::Vector3d(vector.x, vector.y, vector.z).cast<float>();
}

}  // namespace terpsi::fbx
