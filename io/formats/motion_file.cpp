#include "io/formats/motion_file.hpp"

#include <algorithm>

#include "core/base/files.hpp"
#include "core/base/limits.hpp"
#include "core/base/npy.hpp"
#include "core/base/pickle.hpp"
#include "core/base/text.hpp"
#include "core/motion/cleanup/contacts.hpp"
#include "core/motion/retargeting/retarget.hpp"
#include "io/formats/arrays/motion_arrays.hpp"
#include "io/formats/bvh/bvh.hpp"
#include "io/formats/bvh/bvh_rig.hpp"
#include "io/formats/fbx/fbx_scene.hpp"
#include "io/formats/gltf/glb.hpp"
#include "io/formats/gltf/gltf_scene.hpp"
#include "io/formats/scenes/bone_tips.hpp"
#include "io/formats/scenes/scene_motion.hpp"

namespace terpsi {
namespace {

MotionFile from_rig(const RigMotion& source, const BoneChoices& choices, MotionSource kind,
                    std::string_view format) {
  Retargeted result = retarget_from_rig(source, choices);
  return {.motion = std::move(result.motion),
          .source = kind,
          .format = format,
          .rig = source.rig,
          .bones = result.bones,
          .has_other_body = !result.is_smpl,
          .had_reference_frame = result.had_reference_frame};
}

MotionFile from_scene(scene::Scene figure, scene::Animation animation, const ReadOptions& options,
                      MotionSource kind, std::string_view format) {
  animation.fps = options.key_fps.value_or(animation.fps);
  scene::add_needed_tips(figure, options.bones);
  return from_rig(scene::rig_motion_of(figure, animation), figure.with_own_bones(options.bones), kind,
                  format);
}

MotionFile from_gltf(const Path& file, const ReadOptions& options) {
  const gltf::File content(file, gltf::Wanted::kMotion);
  const scene::Scene figure = gltf::skeleton_of(content);
  return from_scene(figure, gltf::animation_in(content, figure, options.animation), options,
                    MotionSource::kGlb, gltf::is_vrm_animation(content) ? "VRMA" : "GLB");
}

MotionFile from_any(const Path& file, const ReadOptions& options) {
  const std::string extension = extension_of(file);
  const bool is_array = std::ranges::count(split(".pkl .npy .npz .json"), extension) > 0;
  if (options.joint_order && !is_array) throw Error("only an array of positions has a joint order");
  if (std::ranges::count(split(".glb .gltf .vrm .vrma"), extension) > 0) return from_gltf(file, options);
  if (extension == ".fbx") {
    const auto [figure, take] = fbx::read_take(file, options.animation);
    return from_scene(figure, take, options, MotionSource::kFbx, "FBX");
  }
  if (!options.animation.empty() && !is_array)
    throw Error("only a .glb, .gltf, .vrm or .fbx file has named animations");
  if (extension == ".bvh") return from_rig(read_bvh_rig(file), options.bones, MotionSource::kBvh, "BVH");
  if (!options.bones.empty()) throw Error("it has no skeleton of its own for a bone map to describe");
  if (extension == ".pkl") return motion_from_arrays(read_pickled_arrays(file), options);
  if (extension == ".npy") return motion_from_arrays(read_npy_arrays(file), options);
  if (extension == ".npz") return motion_from_arrays(read_npz(file), options);
  if (extension == ".json") {
    const Json sequence = parse_json(read_text(file));
    if (!sequence.contains("dance_array"))
      throw Error("is not one of Bailando's sequences: it has no 'dance_array'");
    return motion_from_arrays({{"dance_array", Array::from(json_rows(sequence["dance_array"]))}}, options);
  }
  throw Error(
      "motion is read from .bvh, .glb, .gltf, .vrm, .vrma, .fbx, .pkl, .npy, .npz and .json files, not '{}'",
      extension);
}

bool stays_in_place(const Motion& motion) {
  return std::ranges::all_of(motion.poses, [&](const Pose& pose) {
    return horizontal(pose.root - motion.poses.front().root).norm() < 1e-3F;
  });
}

}  // namespace

bool has_motion_extension(const Path& file) {
  return std::ranges::count(split(".bvh .glb .gltf .vrm .vrma .fbx .pkl .npy .npz .json"),
                            extension_of(file)) > 0;
}

Motion read_bvh(const Path& file) {
  return about_file(file, [&] { return retarget_from_rig(read_bvh_rig(file)).motion; });
}

Motion read_glb(const Path& file, std::string_view animation) {
  return about_json_file(file, [&] { return from_gltf(file, {std::string(animation)}).motion; });
}

MotionFile read_motion(const Path& file) {
  return read_motion_with(file, {});
}

MotionFile read_animation(const Path& file, std::string_view animation) {
  return read_motion_with(file, {std::string(animation)});
}

MotionFile read_motion_with(const Path& file, const ReadOptions& options) {
  return about_json_file(file, [&] {
    MotionFile read = from_any(file, options);
    if (read.motion.poses.empty()) throw Error("it has no frames");
    if (!(to_pose_rows(read.motion).array().abs() < 1e9F).all())
      throw Error("it gives no real motion: its values are too large, or its body has no shape");
    if (read.motion.seconds() > limits::kSeconds + 1)
      throw Error("the motion is longer than the limit of 2 hours");
    return read;
  });
}

void settle_on_floor(MotionFile& file, bool for_character) {
  constexpr float kFarFromFloor = 0.3F;
  const float height = resting_height(file.motion);
  // Characters stand on their file's floor, so a clip that is a little above it is in the air on purpose.
  const bool knows_floor =
      !file.has_other_body || file.source == MotionSource::kGlb || file.source == MotionSource::kFbx;
  if (knows_floor && !(std::abs(height) > kFarFromFloor && for_character)) return;
  for (Pose& pose : file.motion.poses) pose.root.y() -= height;
  file.positions = Matrix();
}

void put_on_stage(Motion& motion) {
  const bool in_place = stays_in_place(motion);
  ground(motion);
  animate_rigid_ankles(motion);
  // Contacts show better once the root moves roughly as it should, hence the second pass.
  for (int pass = 0; in_place && pass < 2; ++pass) travel_from_contacts(motion, find_contacts(motion));
  face_front(motion);
}

}  // namespace terpsi
