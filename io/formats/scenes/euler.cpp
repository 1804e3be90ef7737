#include "io/formats/scenes/euler.hpp"

#include <cmath>

namespace terpsi {

Eigen::Vector3d euler_angles(const Quat& rotation, const std::array<int, 3>& axes,
                             const Eigen::Vector3d& previous) {
  const auto [a, b, c] = axes;
  const double sign = b == (a + 1) % 3 ? 1 : -1;
  const Eigen::Matrix3d m = rotation.cast<double>().normalized().toRotationMatrix();
  const double outer = std::atan2(-sign * m(b, c), m(c, c));
  // Taking the outer turn out first keeps the other two exact near gimbal lock.
  const Eigen::Matrix3d rest = Eigen::AngleAxisd(-outer, Eigen::Vector3d::Unit(a)) * m;
  const Eigen::Vector3d one = Eigen::Vector3d(outer, std::atan2(sign * rest(a, c), rest(c, c)),
                                              std::atan2(sign * rest(b, a), rest(b, b))) *
                              180 / std::numbers::pi;
  const Eigen::Vector3d other(one[0] + 180, 180 - one[1], one[2] + 180);
  const auto change_to = [&](const Eigen::Vector3d& angles) -> Eigen::Vector3d {
    return (angles - previous).unaryExpr([](double degrees) {
      return degrees - 360 * std::nearbyint(degrees / 360);
    });
  };
  const Eigen::Vector3d to_one = change_to(one);
  const Eigen::Vector3d to_other = change_to(other);
  return previous + (to_one.norm() <= to_other.norm() ? to_one : to_other);
}

}  // namespace terpsi
