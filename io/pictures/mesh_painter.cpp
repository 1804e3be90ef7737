#include "io/pictures/mesh_painter.hpp"

#include <algorithm>

#include "io/formats/characters/mannequin.hpp"

namespace terpsi {
namespace {

constexpr int kDensity = 2;

/// The first pixel whose centre is within a range, and the first after it.
std::pair<int, int> pixels_between(float from, float to, int count) {
  const auto after = [&](float place) {
    return static_cast<int>(std::clamp(place + 0.5F, 0.0F, static_cast<float>(count)));
  };
  return {after(from), after(to)};
}

/// Channel by channel.
std::uint32_t mean_of(std::uint32_t one, std::uint32_t other) {
  return (one & other) + ((one ^ other) >> 1 & 0x7F7F7F7F);
}

}  // namespace

void MeshPainter::paint(Canvas& canvas, std::vector<Vec3> points,
                        const std::vector<Eigen::Vector4f>& colours) {
  const Eigen::Array2f limit(canvas.width(), canvas.height());
  Eigen::AlignedBox2f box;
  for (const Vec3& point : points) box.extend(point.head<2>().array().max(0).min(limit).matrix());
  const Eigen::Vector2i corner = box.min().cast<int>();
  const Eigen::Vector2i size = box.max().array().ceil().cast<int>().matrix() - corner;
  if (size.minCoeff() <= 0) return;
  width_ = kDensity * size.x();
  height_ = kDensity * size.y();
  fine_.assign(static_cast<std::size_t>(width_) * height_, 0);
  depths_.assign(fine_.size(), 1e9F);
  for (Vec3& point : points) point.head<2>() = (point.head<2>() - corner.cast<float>()) * kDensity;
  for (const auto& [a, b, c] : mannequin().triangles)
    fill({points[a], points[b], points[c]}, {colours[a], colours[b], colours[c]});

  for (Index y = 0; y < size.y(); ++y) {
    const std::uint32_t* upper = fine_.data() + kDensity * y * width_;
    const std::uint32_t* lower = upper + width_;
    for (std::uint32_t& pixel : std::span(canvas.row(corner.y() + y) + corner.x(), size.x())) {
      pixel = laid_over(pixel, mean_of(mean_of(upper[0], upper[1]), mean_of(lower[0], lower[1])));
      upper += kDensity;
      lower += kDensity;
    }
  }
}

void MeshPainter::fill(const std::array<Vec3, 3>& at, const std::array<Eigen::Array4f, 3>& colours) {
  const Eigen::Array3f xs = Eigen::Array3f(at[0].x(), at[1].x(), at[2].x()) - at[0].x();
  const Eigen::Array3f ys = Eigen::Array3f(at[0].y(), at[1].y(), at[2].y()) - at[0].y();
  const float area = ys[1] * xs[2] - xs[1] * ys[2];
  if (!(area > 1e-6F)) return;  // faces away
  // How each corner's share in a pixel changes to the right and downwards.
  const Vec3 across = Vec3(ys[2] - ys[1], -ys[2], ys[1]) / area;
  const Vec3 down = Vec3(xs[1] - xs[2], xs[2], -xs[1]) / area;
  const Vec3 depths(at[0].z(), at[1].z(), at[2].z());
  const auto colour_of = [&](const Vec3& share) -> Eigen::Array4f {
    return share[0] * colours[0] + share[1] * colours[1] + share[2] * colours[2];
  };
  const float depth_step = across.dot(depths);
  const Eigen::Array4f colour_step = colour_of(across);
  const auto [top, bottom] = pixels_between(at[0].y() + ys.minCoeff(), at[0].y() + ys.maxCoeff(), height_);
  for (int row = top; row < bottom; ++row) {
    const Vec3 below_first = Vec3::UnitX() + (static_cast<float>(row) + 0.5F - at[0].y()) * down;
    float left = xs.minCoeff();
    float right = xs.maxCoeff();
    for (int corner = 0; corner < 3; ++corner) {
      const float edge = -(below_first[corner] + 1e-4F) / across[corner];
      if (across[corner] > 0) left = std::max(left, edge);
      if (across[corner] < 0) right = std::min(right, edge);
    }
    const auto [first, end] = pixels_between(at[0].x() + left, at[0].x() + right, width_);
    const Vec3 share = below_first + (static_cast<float>(first) + 0.5F - at[0].x()) * across;
    float depth = share.dot(depths);
    Eigen::Array4f colour = colour_of(share);
    for (int index = row * width_ + first; index < row * width_ + end;
         ++index, depth += depth_step, colour += colour_step) {
      if (depth >= depths_[index]) continue;
      depths_[index] = depth;
      const Eigen::Array4i own = colour.max(0).min(255).cast<int>();
      fine_[index] = static_cast<std::uint32_t>(own[3]) << 24 | own[0] << 16 | own[1] << 8 | own[2];
    }
  }
}

}  // namespace terpsi
