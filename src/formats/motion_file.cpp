#include "terpsi/formats/motion_file.hpp"

#include <algorithm>

#include "motion_arrays.hpp"
#include "terpsi/base/files.hpp"
#include "terpsi/base/json.hpp"
#include "terpsi/base/npy.hpp"
#include "terpsi/base/pickle.hpp"
#include "terpsi/base/text.hpp"
#include "terpsi/formats/bvh.hpp"
#include "terpsi/formats/glb.hpp"
#include "terpsi/motion/contacts.hpp"

namespace terpsi {
namespace {

bool stays_in_place(const Motion& motion) {
  return std::ranges::all_of(motion.poses, [&](const Pose& pose) {
    const Vec3 away = pose.root - motion.poses.front().root;
    return std::hypot(away.x(), away.z()) < 1e-3F;
  });
}

}  // namespace

MotionFile read_motion(const Path& file) {
  return read_animation(file, {});
}

MotionFile read_animation(const Path& file, std::string_view animation) {
  return about_json_file(file, [&]() -> MotionFile {
    const std::string extension = extension_of(file);
    if (extension == ".glb")
      return {.motion = read_glb(file, animation), .source = MotionSource::kGlb, .format = "GLB"};
    if (!animation.empty()) throw Error("only a .glb file has named animations");
    if (extension == ".bvh") return {.motion = read_bvh(file), .source = MotionSource::kBvh, .format = "BVH"};
    if (extension == ".pkl") return motion_from_arrays(read_pickled_arrays(file));
    if (extension == ".npy") return motion_from_arrays(read_npy_arrays(file));
    if (extension == ".json") {
      const Json sequence = parse_json(read_text(file));
      if (!sequence.contains("dance_array"))
        throw Error("is not one of Bailando's sequences: it has no 'dance_array'");
      return motion_from_arrays({{"dance_array", Array::from(json_rows(sequence["dance_array"]))}});
    }
    throw Error("motion is read from .bvh, .glb, .pkl, .npy and .json files, not '{}'", extension);
  });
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
