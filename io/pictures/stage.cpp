#include "io/pictures/stage.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "io/formats/characters/mannequin.hpp"

namespace terpsi {
namespace {

class Camera {
 public:
  Camera(const Canvas& canvas, const Vec3& focus)
      : eye_(focus + Vec3(0, 1.55F, 5.2F)),
        centre_(static_cast<float>(canvas.width()) / 2, static_cast<float>(canvas.height()) / 2),
        focal_(4.2F * centre_.y()) {}

  /// Pixel x and y, and distance in metres.
  [[nodiscard]] Vec3 project(const Vec3& point) const {
    const Vec3 seen = tilt_ * (point - eye_);
    const float distance = std::max(0.2F, -seen.z());
    return {centre_.x() + focal_ * seen.x() / distance, centre_.y() - focal_ * seen.y() / distance, distance};
  }

 private:
  Vec3 eye_;
  Eigen::Vector2f centre_;
  float focal_;
  Quat tilt_ = from_rotation_vector({0.108F, 0, 0});
};

Vec3 towards_key_light() {
  return Vec3(-0.35F, 0.85F, 0.45F).normalized();
}

std::vector<Vertex> posed_vertices(const Pose& pose) {
  static const auto rest = to_world(Pose()).positions;
  const WorldPose world = to_world(pose);
  std::vector<Vertex> vertices = mannequin().vertices;
  for (Vertex& vertex : vertices) {
    const Vertex bound = vertex;
    vertex.position = vertex.normal = Vec3::Zero();
    for (int slot = 0; slot < 2; ++slot) {
      const Joint joint = bound.joints[slot];
      const float weight = slot == 0 ? 1 - bound.second_weight : bound.second_weight;
      vertex.position +=
          weight * (world.positions[joint] + world.rotations[joint] * (bound.position - rest[joint]));
      vertex.normal += weight * (world.rotations[joint] * bound.normal);
    }
  }
  return vertices;
}

/// Display RGB in 0..255 under a warm key light, a cool rim light and the sky.
Vec3 shade(const Vertex& vertex) {
  const Vec3 normal = vertex.normal.normalized();
  const float key = std::max(0.0F, (normal.dot(Vec3(-0.45F, 0.55F, 0.7F)) + 0.2F) / 1.2F);
  const float rim = std::max(0.0F, normal.dot(Vec3(0.85F, 0.3F, -0.43F)));
  const Vec3 light = key * Vec3(0.95F, 0.9F, 0.82F) + (0.2F + 0.08F * normal.y()) * Vec3(0.9F, 0.95F, 1.15F);
  const Vec3 linear = vertex.colour.cwiseProduct(light) + rim * rim * Vec3(0.1F, 0.14F, 0.2F);
  return 255 * linear.cwiseMin(1).cwiseSqrt();
}

void draw_backdrop(Canvas& canvas, double horizon) {
  const Eigen::Array3d sky(0.70, 0.75, 0.83);
  const Eigen::Array3d haze(0.87, 0.88, 0.90);
  const Eigen::Array3d ground(0.80, 0.79, 0.78);
  for (int y = 0; y < canvas.height(); ++y) {
    const bool is_sky = y < horizon;
    const double share = (y - horizon) / ((is_sky ? 0 : canvas.height()) - horizon);
    const Eigen::Array3i colour =
        (255 * (haze + share * ((is_sky ? sky : ground) - haze))).round().cast<int>();
    std::fill_n(canvas.row(y), canvas.width(), 0xFF000000 | colour[0] << 16 | colour[1] << 8 | colour[2]);
  }
}

void draw_floor(Canvas& canvas, const Camera& camera, const Vec3& focus) {
  constexpr float kTile = 0.5F;
  constexpr int kTiles = 14;
  const double horizon = camera.project(focus - Vec3(0, 0, kTile * kTiles)).y();
  draw_backdrop(canvas, horizon);

  // Tiles are fixed to the world, so a sliding foot shows; they fade with distance.
  const Vec3 origin = (focus / (2 * kTile)).array().round() * (2 * kTile);
  for (int row = -kTiles; row < 6; ++row) {
    for (int column = -kTiles + (row & 1); column < kTiles; column += 2) {
      const Vec3 corner = origin + kTile * Eigen::Vector3i(column, 0, row).cast<float>();
      const float fade = 1 - (corner - focus).norm() / (kTile * (kTiles - 2));
      if (fade <= 0) continue;
      const auto at = [&](float x, float z) -> Point {
        return camera.project(corner + kTile * Vec3(x, 0, z)).head<2>().cast<double>();
      };
      canvas.fill(std::array{at(0, 0), at(1, 0), at(1, 1), at(0, 1)}, {0.3, 0.33, 0.42, 0.17 * fade});
    }
  }
}

}  // namespace

void draw_stage(Canvas& canvas, const Pose& pose, const Vec3& focus, MeshPainter& painter) {
  const Camera camera(canvas, focus + Vec3(0, std::max(0.0F, pose.root.y() - 1.6F), 0));
  draw_floor(canvas, camera, focus);
  const Vec3 light = towards_key_light();
  std::vector<Vec3> body;
  std::vector<Vec3> shadow;
  std::vector<Eigen::Vector4f> body_colours;
  std::vector<Eigen::Vector4f> shadow_colours;
  for (const Vertex& vertex : posed_vertices(pose)) {
    const float height = std::max(0.0F, vertex.position.y());
    const Vec3 colour = shade(vertex);
    body.push_back(camera.project(vertex.position));
    body_colours.emplace_back(colour.x(), colour.y(), colour.z(), 255.4F);
    // The lowest part casts the darkest shadow, so it takes the place of the nearest.
    shadow.push_back(camera.project(vertex.position - light * (vertex.position.y() / light.y())));
    shadow.back().z() = height;
    shadow_colours.emplace_back(2, 3, 10, 45 + 85 / (1 + 3 * height));
  }
  painter.paint(canvas, std::move(shadow), shadow_colours);
  painter.paint(canvas, std::move(body), body_colours);
}

}  // namespace terpsi
