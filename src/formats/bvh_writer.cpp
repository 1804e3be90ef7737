#include <cmath>
#include <iterator>

#include "terpsi/base/files.hpp"
#include "terpsi/formats/bvh.hpp"

namespace terpsi {
namespace {

constexpr float kCentimetres = 100;

/// Appends `joint` and its descendants to `text`, and to `order` as their channels will come.
void write_hierarchy(int joint, std::size_t depth, std::string& text, std::vector<int>& order) {
  const std::string indent(depth, '\t');
  const auto offset = [](const Vec3& metres) {
    return fmt::format("OFFSET {:.6f}", fmt::join(Vec3(kCentimetres * metres), " "));
  };
  order.push_back(joint);
  const bool is_root = joint == kPelvis;
  text += fmt::format("{0}{1} {2}\n{0}{{\n{0}\t{3}\n{0}\tCHANNELS {4} Zrotation Xrotation Yrotation\n",
                      indent, is_root ? "ROOT" : "JOINT", kJointNames[joint], offset(rest_offset(joint)),
                      is_root ? "6 Xposition Yposition Zposition" : "3");
  for (int child = joint + 1; child < kJointCount; ++child) {
    if (kParents[child] == joint) write_hierarchy(child, depth + 1, text, order);
  }
  if (order.back() == joint) {
    const Vec3 tip = joint == kHead       ? Vec3(0, 0.16F, 0)
                     : joint >= kLeftHand ? Vec3(0.9F * rest_offset(joint))
                                          : Vec3(0, 0, 0.06F);
    text += fmt::format("{0}\tEnd Site\n{0}\t{{\n{0}\t\t{1}\n{0}\t}}\n", indent, offset(tip));
  }
  text += indent + "}\n";
}

/// Degrees about Z, X and Y. Of all the triples that give `rotation`, the one nearest `previous`.
Eigen::Vector3d euler_angles(const Quat& rotation, const Eigen::Vector3d& previous) {
  const Eigen::Matrix3d m = rotation.cast<double>().normalized().toRotationMatrix();
  const double z = std::atan2(-m(0, 1), m(1, 1));
  // Taking Z out first keeps the other two exact near gimbal lock.
  const Eigen::Matrix3d rest = Eigen::AngleAxisd(-z, Eigen::Vector3d::UnitZ()) * m;
  const Eigen::Vector3d one =
      Eigen::Vector3d(z, std::atan2(rest(2, 1), rest(1, 1)), std::atan2(rest(0, 2), rest(0, 0))) * 180 /
      std::numbers::pi;
  const Eigen::Vector3d other(one[0] + 180, 180 - one[1], one[2] + 180);
  const auto change_to = [&](const Eigen::Vector3d& angles) -> Eigen::Vector3d {
    return (angles - previous).unaryExpr([](double degrees) { return std::remainder(degrees, 360); });
  };
  return previous + (change_to(one).norm() <= change_to(other).norm() ? change_to(one) : change_to(other));
}

}  // namespace

void write_bvh(const Path& file, const Motion& motion) {
  AtomicFile output(file);
  std::string text = "HIERARCHY\n";
  std::vector<int> order;
  write_hierarchy(kPelvis, 0, text, order);
  text += fmt::format("MOTION\nFrames: {}\nFrame Time: {:.10f}\n", motion.frames(), 1 / motion.fps);
  std::vector<Eigen::Vector3d> angles(kJointCount, Eigen::Vector3d::Zero());
  for (const Pose& pose : motion.poses) {
    fmt::format_to(std::back_inserter(text), "{:.4f}", fmt::join(Vec3(kCentimetres * pose.root), " "));
    for (const int joint : order) {
      angles[joint] = euler_angles(pose.rotations[joint], angles[joint]);
      fmt::format_to(std::back_inserter(text), " {:.4f}", fmt::join(angles[joint], " "));
    }
    text += '\n';
    if (text.size() > 1 << 20) output.append(std::exchange(text, {}));
  }
  output.append(text);
  output.commit();
}

}  // namespace terpsi
