#pragma once

#include <fstream>

#include "research/capture/reconstruct.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

/// A walk that turns and changes its pace, so that no stretch of it is like another. It is at 30 fps.
inline Motion wander(double seconds, double pace = 1) {
  auto frames = steps(0, 1.0 / 30, nearest_index(30 * seconds));
  for (double& time : frames) time = 60 * (pace * time + 0.25 * std::sin(1.7 * time) + 0.04 * time * time);
  Motion motion = sample_frames(walk(frames.back() / 60 + 1, 0.08F, 60), frames, 30);
  for (Index frame = 0; frame < motion.frames(); ++frame) {
    const float time = static_cast<float>(frame) / 30;
    Pose& pose = motion.poses[frame];
    pose.rotations[kPelvis] = yaw(std::sin(0.9F * time)) * pose.rotations[kPelvis];
    pose.rotations[kLeftShoulder] =
        from_rotation_vector({0, 0, 0.7F + 0.7F * std::sin(time * (2 + 0.4F * time))}) *
        pose.rotations[kLeftShoulder];
  }
  return motion;
}

/// Around the origin, in metres.
inline std::vector<capture::Camera> camera_ring(int count) {
  std::vector<capture::Camera> cameras;
  for (int index = 0; index < count; ++index) {
    const double angle = 0.3 + 5.5 * index / std::max(count, 3);
    cameras.push_back(capture::aimed_camera({4 * std::sin(angle), 1 + 0.2 * index, 4 * std::cos(angle)},
                                            {0, 0.9, 0}, 65, {1920, 1080}));
    cameras.back().name = fmt::format("cam{}", index + 1);
    cameras.back().distortions[0] = -0.1;
  }
  return cameras;
}

/// What the cameras would see of `keypoints` (frames x 51), to within `noise` pixels.
inline std::vector<capture::View> film(const Matrix& keypoints, const std::vector<capture::Camera>& cameras,
                                       double noise = 3) {
  Random random(1);
  std::vector<capture::View> views;
  for (const capture::Camera& camera : cameras) {
    Matrix seen(keypoints.rows(), keypoints.cols());
    for (Index index = 0; index < seen.size(); index += 3) {
      const capture::Pixel pixel = camera.project(Vec3(keypoints.data() + index).cast<double>());
      for (Index axis = 0; axis < 2; ++axis)
        seen.data()[index + axis] = static_cast<float>(pixel[axis] + random.uniform(-noise, noise));
      seen.data()[index + 2] = 0.75F;
    }
    views.push_back({camera, seen});
  }
  return views;
}

/// Turned by 3 degrees, moved by 20 cm and zoomed by 5 %, in a world with `scale` units to the metre.
inline capture::Camera put_off(capture::Camera camera, Random& random, double scale = 1) {
  const auto direction = [&] {
    return capture::Point(capture::Point::NullaryExpr([&] { return random.uniform(-1, 1); }))
        .normalized()
        .eval();
  };
  const capture::Point position = camera.position() + 0.2 * scale * direction();
  camera.rotation = Eigen::AngleAxisd(3 * kPi / 180, direction()) * camera.rotation;
  camera.translation = -camera.rotation * position;
  camera.matrix.topLeftCorner<2, 2>() *= random.chance(0.5) ? 1.05 : 0.95;
  return camera;
}

/// One frame of a view as OpenPose's BODY_25 has it.
inline Json openpose_person(const Matrix& keypoints, Index frame) {
  Json values = Json::array();
  for (const Index keypoint :
       {0, -1, 6, 8, 10, 5, 7, 9, -1, 12, 14, 16, 11, 13, 15, 2, 1, 4, 3, -1, -1, -1, -1, -1, -1}) {
    for (Index part = 0; part < 3; ++part)
      values.push_back(keypoint < 0 ? 0 : keypoints(frame, 3 * keypoint + part));
  }
  return {{"person_id", {-1}}, {"pose_keypoints_2d", values}};
}

/// A file for each frame, named as OpenPose names them.
inline void write_openpose(const Path& folder, const std::string& video, const Matrix& keypoints) {
  std::filesystem::create_directories(folder);
  for (Index frame = 0; frame < keypoints.rows(); ++frame) {
    std::ofstream(folder / fmt::format("{}_{:012}_keypoints.json", video, frame))
        << Json{{"version", 1.3}, {"people", Json::array({openpose_person(keypoints, frame)})}};
  }
}

}  // namespace terpsi::test
