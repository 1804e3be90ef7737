#include "core/motion/retargeting/rig.hpp"

#include <fmt/format.h>

#include <set>

#include "core/motion/retargeting/bone_search.hpp"

namespace terpsi {

RigPose rest_pose(const Rig& rig) {
  RigPose local;
  for (const RigJoint& joint : rig) local.push_back({joint.offset, Quat::Identity()});
  return world_pose(rig, std::move(local));
}

RigPose world_pose(const Rig& rig, RigPose local) {
  for (std::size_t index = 0; index < rig.size(); ++index) {
    if (rig[index].parent < 0) continue;
    const RigTransform& parent = local[rig[index].parent];
    local[index] = {parent.translation + parent.rotation * local[index].translation,
                    parent.rotation * local[index].rotation};
  }
  return local;
}

bool is_within(const Rig& rig, int joint, int ancestor) {
  while (joint > ancestor) joint = rig[joint].parent;
  return joint == ancestor;
}

void make_names_unique(Rig& rig) {
  std::set<std::string> taken;
  for (std::size_t index = 0; index < rig.size(); ++index) {
    std::string& name = rig[index].name;
    if (name.empty()) name = fmt::format("node_{}", index);
    // Names must still differ when they are printed, and read back.
    while (!taken.insert(bone_search::as_printed(name)).second) name += fmt::format("_{}", index);
  }
}

}  // namespace terpsi
