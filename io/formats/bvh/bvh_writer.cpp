#include <algorithm>
#include <charconv>

#include "core/base/files.hpp"
#include "core/base/parallel.hpp"
#include "core/base/text.hpp"
#include "io/formats/bvh/bvh.hpp"
#include "io/formats/bvh/bvh_rig.hpp"
#include "io/formats/scenes/euler.hpp"

namespace terpsi {
namespace {

constexpr float kCentimetres = 100;

class BvhWriter {
 public:
  /// `local_at` gives each joint relative to its parent, and `top` in the world.
  BvhWriter(Rig rig, int top, std::function<RigPose(Index)> local_at, Index frames)
      : rig_(std::move(rig)),
        top_(top),
        local_at_(std::move(local_at)),
        frames_(frames),
        slides_(rig_.size()) {
    for (Index frame = 0; frame < frames; ++frame) {
      const RigPose pose = local_at_(frame);
      for (std::size_t joint = 0; joint < rig_.size(); ++joint)
        slides_[joint] = slides_[joint] || (pose[joint].translation - rig_[joint].offset).norm() > 2e-4F;
    }
    slides_[top] = true;
  }

  void write(const Path& file, double fps) {
    AtomicFile output(file);
    text_ = "HIERARCHY\n";
    add_joint(top_, 0);
    text_ += fmt::format("MOTION\nFrames: {}\nFrame Time: {:.10f}\n", frames_, 1 / fps);
    std::vector<Eigen::Vector3d> angles(rig_.size(), Eigen::Vector3d::Zero());
    output.append(text_);
    // One batch of frames is spelt out while the next one's angles are found.
    constexpr Index kBatch = 256;
    std::future<std::string> lines;
    for (Index first = 0; first < frames_; first += kBatch) {
      std::vector<std::vector<Eigen::Vector3d>> batch(std::min(kBatch, frames_ - first));
      for (Index frame = 0; frame < std::ssize(batch); ++frame)
        batch[frame] = channels_at(first + frame, angles);
      if (lines.valid()) output.append(lines.get());
      lines = in_background([batch = std::move(batch)] { return lines_of(batch); });
    }
    if (lines.valid()) output.append(lines.get());
    output.commit();
  }

 private:
  /// Each joint's `angles` go on from those of the frame before.
  std::vector<Eigen::Vector3d> channels_at(Index frame, std::vector<Eigen::Vector3d>& angles) const {
    const RigPose pose = local_at_(frame);
    std::vector<Eigen::Vector3d> channels;
    for (const int joint : order_) {
      if (slides_[joint]) channels.emplace_back(Vec3(kCentimetres * pose[joint].translation).cast<double>());
      angles[joint] = euler_angles(pose[joint].rotation, {2, 0, 1}, angles[joint]);
      channels.push_back(angles[joint]);
    }
    return channels;
  }

  /// Several times as fast as fmt, which matters for a whole song.
  static std::string lines_of(const std::vector<std::vector<Eigen::Vector3d>>& frames) {
    std::string text;
    std::array<char, 320> digits;  // enough for any double
    for (const auto& channels : frames) {
      for (const Eigen::Vector3d& numbers : channels) {
        for (const double number : numbers) {
          char* end = std::to_chars(digits.data(), &digits.back(), number, std::chars_format::fixed, 4).ptr;
          *end = ' ';
          text.append(digits.data(), end + 1 - digits.data());
        }
      }
      text.back() = '\n';
    }
    return text;
  }

  [[nodiscard]] Vec3 tip_of(const RigJoint& joint) const {
    if (joint.name == kJointNames[kHead]) return {0, 0.16F, 0};
    return joint.name == kJointNames[kLeftFoot] || joint.name == kJointNames[kRightFoot]
               ? Vec3(0, 0, 0.06F)
               : Vec3(0.9F * joint.offset);
  }

  void add_joint(int joint, std::size_t depth) {
    const std::string indent(depth, '\t');
    const auto offset = [](const Vec3& metres) {
      return fmt::format("OFFSET {:.6f}", fmt::join(Vec3(kCentimetres * metres), " "));
    };
    // Most readers end a name at a space.
    std::string name = printable(rig_[joint].name);
    std::ranges::replace_if(
        name, [](char letter) { return letter == ' ' || letter == '{' || letter == '}'; }, '_');
    order_.push_back(joint);
    text_ += fmt::format("{0}{1} {2}\n{0}{{\n{0}\t{3}\n{0}\tCHANNELS {4} Zrotation Xrotation Yrotation\n",
                         indent, joint == top_ ? "ROOT" : "JOINT", name, offset(rig_[joint].offset),
                         slides_[joint] ? "6 Xposition Yposition Zposition" : "3");
    for (int child = joint + 1; child < std::ssize(rig_); ++child) {
      if (rig_[child].parent == joint) add_joint(child, depth + 1);
    }
    if (order_.back() == joint)
      text_ +=
          fmt::format("{0}\tEnd Site\n{0}\t{{\n{0}\t\t{1}\n{0}\t}}\n", indent, offset(tip_of(rig_[joint])));
    text_ += indent + "}\n";
  }

  Rig rig_;
  int top_;
  std::function<RigPose(Index)> local_at_;
  Index frames_;
  std::vector<bool> slides_;  // whether a joint needs position channels
  std::vector<int> order_;    // of the channels
  std::string text_;
};

}  // namespace

void write_bvh(const Path& file, const Motion& motion) {
  Rig rig;
  for (int joint = 0; joint < kJointCount; ++joint)
    rig.push_back({std::string(kJointNames[joint]), kParents[joint], rest_offset(joint)});
  const auto local_at = [&](Index frame) {
    const Pose& pose = motion.poses[frame];
    RigPose local;
    for (int joint = 0; joint < kJointCount; ++joint)
      local.push_back({joint == kPelvis ? pose.root : rest_offset(joint), pose.rotations[joint]});
    return local;
  };
  BvhWriter(rig, kPelvis, local_at, motion.frames()).write(file, motion.fps);
}

void write_bvh_rig(const Path& file, const RigMotion& motion, int top) {
  Rig rig = motion.rig;
  rig[top].offset = rest_pose(rig)[top].translation;
  const auto local_at = [&](Index frame) {
    RigPose pose = motion.pose_at(frame);
    for (int joint = static_cast<int>(pose.size()) - 1; joint > top; --joint) {
      if (motion.rig[joint].parent < 0) continue;
      const RigTransform& parent = pose[motion.rig[joint].parent];
      pose[joint] = {parent.rotation.conjugate() * (pose[joint].translation - parent.translation),
                     parent.rotation.conjugate() * pose[joint].rotation};
    }
    return pose;
  };
  BvhWriter(rig, top, local_at, motion.frames).write(file, motion.fps);
}

}  // namespace terpsi
