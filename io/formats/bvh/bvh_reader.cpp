#include <algorithm>
#include <cmath>
#include <memory>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "io/formats/bvh/bvh_rig.hpp"

namespace terpsi {
namespace {

struct BvhChannel {
  bool is_rotation;
  int axis;
  std::size_t column;
};

/// The frames of a BVH file.
struct BvhFrames {
  Rig rig;
  std::vector<std::vector<BvhChannel>> channels;  // by joint
  std::size_t columns = 0;
  std::vector<float> values;
  bool adds_to_offsets = false;

  /// Most tools give a joint's whole position in place of its offset, but some give what is added to it.
  void find_meaning_of_positions() {
    float in_place = 0;
    float added = 0;
    for (std::size_t joint = 1; joint < rig.size(); ++joint) {
      for (const BvhChannel& channel : channels[joint]) {
        if (channel.is_rotation) continue;
        in_place += std::abs(values[channel.column] - rig[joint].offset[channel.axis]);
        added += std::abs(values[channel.column]);
      }
    }
    adds_to_offsets = added < in_place / 2;
  }

  [[nodiscard]] RigPose pose_at(Index frame) const {
    RigPose local;
    for (const RigJoint& joint : rig) {
      RigTransform own{joint.offset, Quat::Identity()};
      for (const BvhChannel& channel : channels[local.size()]) {
        const float value = values[frame * columns + channel.column];
        if (channel.is_rotation) {
          own.rotation *= Quat(Eigen::AngleAxisf(value * kPi / 180, Vec3::Unit(channel.axis)));
        } else {
          own.translation[channel.axis] =
              value + (adds_to_offsets && joint.parent >= 0 ? joint.offset[channel.axis] : 0);
        }
      }
      local.push_back(own);
    }
    return world_pose(rig, std::move(local));
  }
};

class BvhParser {
 public:
  explicit BvhParser(std::string_view text) : text_(text) {}

  RigMotion parse() {
    if (lower_case(word()) != "hierarchy") throw Error("is not a BVH file: it does not start with HIERARCHY");
    expect("root");
    read_joint(-1, 1);
    expect("motion");
    expect("frames");
    const double stated_frames = number();
    expect("frame");
    expect("time");
    const double frame_time = number();
    if (frame_time < 1e-4 || frame_time > 1)
      fail(fmt::format("a frame time of {} s is not plausible", frame_time));
    if (stated_frames * frame_time > limits::kSeconds + 1)
      fail(fmt::format("it announces {:.0f} frames, which last longer than the limit of 2 hours",
                       stated_frames));
    if (read_.columns == 0) fail("the skeleton has no channels");
    while (has_word()) read_.values.push_back(static_cast<float>(number()));
    const auto frames = static_cast<Index>(read_.values.size() / read_.columns);
    if (frames == 0 || read_.values.size() % read_.columns != 0) {
      throw Error("the motion is cut short: it has {} values, and {} frames of {} were announced",
                  read_.values.size(), stated_frames, read_.columns);
    }
    // Frame times are rounded in the file: 0.0333333 means 30 fps.
    const double fps = 1 / frame_time;
    read_.find_meaning_of_positions();
    read_.rig.insert(read_.rig.end(), ends_.begin(), ends_.end());
    read_.channels.resize(read_.rig.size());
    make_names_unique(read_.rig);
    const auto shared = std::make_shared<const BvhFrames>(std::move(read_));
    return {shared->rig, frames, std::abs(fps / std::round(fps) - 1) < 2e-4 ? std::round(fps) : fps,
            [shared](Index frame) { return shared->pose_at(frame); }};
  }

 private:
  void read_joint(int parent, std::size_t depth) {
    if (depth > limits::kNesting) fail(fmt::format("joints nest deeper than {}", limits::kNesting));
    if (read_.rig.size() == limits::kJoints)
      fail(fmt::format("there are more than {} joints", limits::kJoints));
    const auto index = static_cast<int>(read_.rig.size());
    const auto brace = std::min(text_.find('{', position_), text_.size());
    read_.rig.push_back({std::string(trim(text_.substr(position_, brace - position_))), parent});
    read_.channels.emplace_back();
    position_ = brace;
    expect("{");
    for (auto key = lower_case(word()); key != "}"; key = lower_case(word())) {
      if (key == "offset") {
        read_.rig[index].offset = vector();
      } else if (key == "channels") {
        read_channels(read_.channels[index]);
      } else if (key == "joint") {
        read_joint(index, depth + 1);
      } else if (key == "end") {
        read_end_site(index);
      } else {
        fail(fmt::format("'{}' does not belong in a joint", excerpt(key)));
      }
    }
  }

  /// It is a joint like any other, since it may be all that a wrist or a toe has.
  void read_end_site(int parent) {
    for (auto key = word(); !key.ends_with('}'); key = word()) {
      if (lower_case(key) != "offset") continue;
      const std::size_t start = position_;
      const auto numbers = split(text_.substr(start, text_.find('}', start) - start));
      Vec3 offset = Vec3::Zero();
      for (std::size_t axis = 0; axis < 3 && numbers.size() == 3; ++axis)
        offset[static_cast<Index>(axis)] =
            static_cast<float>(std::clamp(parse_number(numbers[axis]).value_or(0), -1e12, 1e12));
      if (!offset.isZero(0) && ends_.size() < limits::kJoints)
        ends_.push_back({read_.rig[parent].name + "_End", parent, offset});
    }
  }

  void read_channels(std::vector<BvhChannel>& channels) {
    const double count = number();
    if (count < 0 || count > 6) fail(fmt::format("a joint cannot have {} channels", count));
    for (int index = 0; index < static_cast<int>(count); ++index) {
      const std::string name = lower_case(word());
      const std::string kind = name.substr(1);
      if (name[0] < 'x' || name[0] > 'z' || (kind != "rotation" && kind != "position")) {
        fail(fmt::format("'{}' is not a channel", excerpt(name)));
      }
      channels.push_back({kind == "rotation", name[0] - 'x', read_.columns++});
    }
  }

  bool has_word() {
    position_ = std::min(text_.find_first_not_of(kBetweenWords, position_), text_.size());
    return position_ < text_.size();
  }
  std::string_view word() {
    if (!has_word()) fail("the file is cut short");
    const auto start = position_;
    position_ = std::min(text_.find_first_of(kBetweenWords, start), text_.size());
    return text_.substr(start, position_ - start);
  }
  void expect(std::string_view wanted) {
    const auto found = word();
    if (lower_case(found) != wanted)
      fail(fmt::format("expected '{}' but found '{}'", wanted, excerpt(found)));
  }
  double number() {
    const auto found = word();
    const auto value = parse_number(found);
    if (!value || std::abs(*value) > 1e12) fail(fmt::format("'{}' is not a usable number", excerpt(found)));
    return *value;
  }
  Vec3 vector() {
    Vec3 result;
    for (float& value : result) value = static_cast<float>(number());
    return result;
  }
  [[noreturn]] void fail(std::string_view cause) const {
    throw Error("line {}: {}", 1 + std::ranges::count(text_.substr(0, position_), '\n'), cause);
  }

  static constexpr std::string_view kBetweenWords = " \t\n:";
  std::string_view text_;
  std::size_t position_ = 0;
  BvhFrames read_;
  Rig ends_;
};

}  // namespace

RigMotion read_bvh_rig(const Path& file) {
  return about_file(file, [&] { return BvhParser(read_text(file)).parse(); });
}

}  // namespace terpsi
