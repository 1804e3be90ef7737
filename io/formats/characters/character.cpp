#include "io/formats/characters/character.hpp"

#include "core/base/files.hpp"
#include "core/motion/retargeting/retarget.hpp"
#include "io/formats/bvh/bvh_rig.hpp"
#include "io/formats/fbx/fbx_scene.hpp"
#include "io/formats/gltf/gltf_scene.hpp"
#include "io/formats/scenes/scene_motion.hpp"

namespace terpsi {

struct RiggedCharacter::Content {
  Path file;
  std::optional<gltf::File> original;  // written back whole, so that nothing of it is lost
  scene::Scene figure;                 // without its surfaces, if there is an original
  Rig rig;
  BoneMap bones;

  /// The joint that all mapped bones hang from.
  [[nodiscard]] int top() const {
    int joint = bones[kPelvis];
    for (const int bone : bones.bones) {
      while (bone >= 0 && !is_within(rig, bone, joint)) joint = rig[joint].parent;
    }
    return joint;
  }

  [[nodiscard]] std::string as_glb(const RigMotion& motion) const {
    scene::Scene own = figure;
    gltf::File output = original ? *original : gltf::file_of(own);
    gltf::put_animation(output, own, scene::animation_of(own, motion, &scene::Node::stored));
    return output.as_glb();
  }

  [[nodiscard]] std::string as_fbx(const RigMotion& motion) const {
    scene::Scene own = figure;
    if (original) gltf::add_surfaces(*original, own);
    return fbx::file_of(own, scene::animation_of(own, motion, &scene::Node::rest));
  }
};

RiggedCharacter::RiggedCharacter(const Path& file, const BoneChoices& choices, const Reporter& report) {
  const auto content = std::make_shared<Content>(Content{file});
  about_json_file(file, [&] {
    const std::string extension = extension_of(file);
    if (extension == ".fbx") {
      content->figure = fbx::read_figure(file, report);
    } else if (extension == ".glb" || extension == ".gltf" || extension == ".vrm") {
      content->figure = gltf::skeleton_of(content->original.emplace(file, /*with_images=*/true));
    } else {
      throw Error("a character is read from .glb, .gltf, .vrm and .fbx files, not '{}'", extension);
    }
    content->rig = content->figure.rig();
    content->bones = find_bones_at_rest(content->rig, content->figure.with_own_bones(choices));
  });
  content_ = content;
}

const Rig& RiggedCharacter::rig() const {
  return content_->rig;
}

const BoneMap& RiggedCharacter::bones() const {
  return content_->bones;
}

void RiggedCharacter::write(const Path& file, const Motion& motion) const {
  if (motion.poses.empty()) throw FileError(file, "there is no motion to write");
  const std::string extension = extension_of(file);
  if (extension != ".glb" && extension != ".fbx" && extension != ".bvh")
    throw FileError(file, "a character is written as .glb, .fbx or .bvh");
  about_json_file(content_->file, [&] {
    const RigMotion retargeted = retarget_onto_rig(motion, content_->rig, content_->bones);
    if (extension == ".bvh") return write_bvh_rig(file, retargeted, content_->top());
    write_file(file, extension == ".glb" ? content_->as_glb(retargeted) : content_->as_fbx(retargeted));
  });
}

}  // namespace terpsi
