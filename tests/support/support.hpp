#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <sys/wait.h>

#include <cmath>
#include <cstdlib>

#include "core/base/files.hpp"
#include "core/base/random.hpp"
#include "core/motion/cleanup/cleanup.hpp"
#include "io/sound/decode.hpp"
#include "research/corpus/corpus.hpp"

namespace terpsi::test {

using testing::HasSubstr;

/// A folder that lasts as long as one test.
class Scratch : public ScratchFolder {
 public:
  [[nodiscard]] Path file(const Path& name, std::string_view bytes) const {
    std::filesystem::create_directories((folder() / name).parent_path());
    write_file(folder() / name, bytes);
    return folder() / name;
  }
  [[nodiscard]] Index file_count() const {
    return std::distance(std::filesystem::directory_iterator(folder()), {});
  }

  /// Runs a shell command in the folder and returns its exit status.
  [[nodiscard]] int shell(std::string_view command) const {
    return WEXITSTATUS(std::system(fmt::format("cd '{}' && {}", folder().string(), command).c_str()));
  }
  [[nodiscard]] int python(std::string_view program) const {
    return shell(
        fmt::format("/usr/bin/python3 {}",
                    file("program.py", fmt::format("import pickle, numpy as np\n{}", program)).string()));
  }
};

/// The message of the Error that `work` throws.
template <typename Work>
std::string error_of(Work work) {
  try {
    work();
  } catch (const Error& error) {
    return error.what();
  }
  return "(no error)";
}

inline auto says(const std::string& one, const std::string& other) {
  return testing::AllOf(HasSubstr(one), HasSubstr(other));
}

inline Path source_folder() {
  return TERPSI_SOURCE_FOLDER;
}

/// Real recordings and reference values, which are not part of the project.
inline Path reference_data() {
  const char* chosen = std::getenv("TERPSI_DATA");
  return chosen != nullptr ? Path(chosen) : source_folder() / "../shared/data";
}

#define SKIP_WITHOUT_REFERENCE_DATA() \
  if (!std::filesystem::exists(reference_data())) GTEST_SKIP() << "set TERPSI_DATA to the reference data"

/// The largest distance between the same joint of two motions, in metres.
inline float largest_gap(const Motion& one, const Motion& other) {
  if (one.frames() != other.frames()) return INFINITY;
  const Matrix difference = joint_positions(one) - joint_positions(other);
  return Matrix::Map(difference.data(), difference.size() / 3, 3).rowwise().norm().maxCoeff();
}

inline Motion random_motion(std::uint64_t seed, Index frames) {
  Random random(seed);
  const auto vector = [&](double reach) -> Vec3 {
    return Vec3::NullaryExpr([&] { return static_cast<float>(random.uniform(-reach, reach)); });
  };
  Motion motion{30, std::vector<Pose>(frames)};
  for (Pose& pose : motion.poses) {
    pose.root = vector(2);
    for (Quat& rotation : pose.rotations) rotation = from_rotation_vector(vector(3));
  }
  return motion;
}

/// A step on every beat at 120 BPM, advancing `stride` metres each, with swinging arms. Feet do not slide.
inline Motion walk(double seconds, float stride, double fps = 30) {
  const WorldPose standing = to_world(standing_pose());
  Motion motion{fps, {}};
  for (const double beat : steps(0, 2 / fps, nearest_index(seconds * fps))) {
    Pose pose = standing_pose();
    pose.root += Vec3(0, -0.05F, stride * static_cast<float>(beat));
    for (int side = 0; side < 2; ++side) {
      const double cycle = std::floor((beat + side) / 2);
      const double swing = smoothstep(0.15, 0.85, beat + side - 2 * cycle);
      const Eigen::Vector3d step(0, 0.14 * std::sin(kPi * swing),
                                 stride * (2 * (cycle + swing) - side - 0.5));
      reach_with_leg(pose, kLegs[side], standing.positions[kLegs[side].ankle] + step.cast<float>());
      Quat& shoulder = pose.rotations[kLeftShoulder + side];
      shoulder =
          from_rotation_vector({static_cast<float>(0.5 * std::cos(kPi * (beat + side))), 0, 0}) * shoulder;
    }
    motion.poses.push_back(pose);
  }
  return motion;
}

/// Mean ground speed, in m/s, of whichever foot is stiller, while the body is not in the air.
inline double foot_slide(const Motion& motion) {
  const auto world = to_world(motion);
  double total = 0;
  double grounded = 0;
  for (Index frame = 1; frame < motion.frames(); ++frame) {
    if (body_lift(world[frame]) > 0.04F) continue;
    grounded += 1;
    const auto step = [&](Joint foot) {
      const Vec3 moved = world[frame].positions[foot] - world[frame - 1].positions[foot];
      return std::hypot(moved.x(), moved.z());
    };
    total += std::min(step(kLeftFoot), step(kRightFoot));
  }
  return total / grounded * motion.fps;
}

/// A thump at each of `times`.
inline Sound clicks(const std::vector<double>& times, double seconds) {
  Sound sound{kSampleRate, 1, std::vector<float>(nearest_index(seconds * kSampleRate))};
  Random random(1);
  for (const double time : times) {
    const Index first = nearest_index(time * kSampleRate);
    for (Index at = first; at < std::min(first + 3000, std::ssize(sound.samples)); ++at) {
      const auto age = static_cast<double>(at - first);
      sound.samples[at] =
          static_cast<float>(std::exp(-age / 500) * (0.3 * random.uniform(-1, 1) + 0.5 * std::sin(age / 60)));
    }
  }
  return sound;
}

/// Two styles of walking, the last clip held out.
inline Corpus walking_corpus() {
  Corpus corpus{{}, {"stroll", "march"}, {}, {{"noise", Matrix::Random(256, 35)}}};
  for (int index = 0; index < 4; ++index) {
    const Motion motion = walk(8, 0.08F * static_cast<float>(index), 32);
    corpus.clips.push_back({fmt::format("walk{}", index), motion, 16, index % 2, 0, 1, index == 3});
  }
  return corpus;
}

/// A knee bend of 1.5 s, deepest after 0.6 s, with the left arm raised.
inline Motion squat() {
  const WorldPose standing = to_world(standing_pose());
  Motion motion{30, {}};
  for (const double time : steps(0, 1.0 / 30, 46)) {
    const auto depth = static_cast<float>(smoothstep(0, 0.6, time) - smoothstep(0.6, 1.5, time));
    Pose pose = standing_pose();
    pose.root.y() -= 0.02F + 0.45F * depth;
    pose.rotations[kLeftShoulder] = from_rotation_vector({0, 0, 1});
    for (const Leg& leg : kLegs) reach_with_leg(pose, leg, standing.positions[leg.ankle]);
    motion.poses.push_back(pose);
  }
  return motion;
}

inline Corpus captioned_corpus() {
  Corpus corpus = walking_corpus();
  corpus.actions = {{"one", "squat", {"squat with the left arm up"}, squat()},
                    {"two", "stand", {"stand still"}, {30, std::vector(45, standing_pose())}},
                    {"three", "duck", {"stand still"}, squat(), true}};
  corpus.wordings = {{"stand still", {"freeze"}}, {"stand still", {"stand motionless", true}}};
  return corpus;
}

/// captioned_corpus(), with two tracks of clicks that are written into `folder`: "slow" and "quick".
inline Corpus sounding_corpus(const Path& folder) {
  Corpus corpus = captioned_corpus();
  for (const auto& [name, bpm] : {std::pair("slow", 75.0), {"quick", 135.0}}) {
    const Path file = folder / fmt::format("{}.wav", name);
    const auto beats = steps(0.1, 60 / bpm, 13);
    write_wav(file, clicks(beats, beats.back()));
    corpus.tracks.push_back(
        {name, corpus.tracks[0].features,
         TrackSource{file, std::filesystem::file_size(file), beats, 1, {bpm, 0.5, "techno", {"drums"}}}});
  }
  return corpus;
}

inline float lowest_root(const Motion& motion, double from, double to) {
  float lowest = INFINITY;
  for (Index frame = nearest_index(from * motion.fps); frame < nearest_index(to * motion.fps); ++frame)
    lowest = std::min(lowest, motion.poses.at(frame).root.y());
  return lowest;
}

}  // namespace terpsi::test
