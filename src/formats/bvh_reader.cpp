#include <algorithm>
#include <cmath>

#include "terpsi/base/limits.hpp"
#include "terpsi/base/text.hpp"
#include "terpsi/formats/bvh.hpp"
#include "terpsi/motion/retarget.hpp"

namespace terpsi {
namespace {

struct BvhChannel {
  bool is_rotation;
  int axis;
  std::size_t column;
};

class BvhParser {
 public:
  explicit BvhParser(std::string_view text) : text_(text) {}

  Motion parse() {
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
    if (columns_ == 0) fail("the skeleton has no channels");
    while (has_word()) values_.push_back(static_cast<float>(number()));
    const auto frames = static_cast<long>(values_.size() / columns_);
    if (frames == 0 || values_.size() % columns_ != 0) {
      throw Error("the motion is cut short: it has {} values, and {} frames of {} were announced",
                  values_.size(), stated_frames, columns_);
    }
    // Frame times are rounded in the file: 0.0333333 means 30 fps.
    const double fps = 1 / frame_time;
    return retarget_to_smpl(rig_, frames, std::abs(fps / std::round(fps) - 1) < 2e-4 ? std::round(fps) : fps,
                            [this](long frame, int joint) { return transform(frame, joint); });
  }

 private:
  void read_joint(int parent, std::size_t depth) {
    if (depth > limits::kNesting) fail(fmt::format("joints nest deeper than {}", limits::kNesting));
    if (rig_.size() == limits::kJoints) fail(fmt::format("there are more than {} joints", limits::kJoints));
    const auto index = static_cast<int>(rig_.size());
    const auto brace = std::min(text_.find('{', position_), text_.size());
    rig_.push_back({std::string(trim(text_.substr(position_, brace - position_))), parent});
    channels_.emplace_back();
    position_ = brace;
    expect("{");
    for (auto key = lower_case(word()); key != "}"; key = lower_case(word())) {
      if (key == "offset") {
        rig_[index].offset = vector();
      } else if (key == "channels") {
        read_channels(channels_[index]);
      } else if (key == "joint") {
        read_joint(index, depth + 1);
      } else if (key == "end") {
        while (!word().ends_with('}')) continue;
      } else {
        fail(fmt::format("'{}' does not belong in a joint", excerpt(key)));
      }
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
      channels.push_back({kind == "rotation", name[0] - 'x', columns_++});
    }
  }

  [[nodiscard]] RigTransform transform(long frame, int joint) const {
    RigTransform local{rig_[joint].offset, Quat::Identity()};
    for (const BvhChannel& channel : channels_[joint]) {
      const float value = values_[frame * columns_ + channel.column];
      if (channel.is_rotation) {
        local.rotation *= Quat(Eigen::AngleAxisf(value * kPi / 180, Vec3::Unit(channel.axis)));
      } else {
        local.translation[channel.axis] = value;
      }
    }
    return local;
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
  std::vector<RigJoint> rig_;
  std::vector<std::vector<BvhChannel>> channels_;
  std::size_t columns_ = 0;
  std::vector<float> values_;
};

}  // namespace

Motion read_bvh(const Path& file) {
  return about_file(file, [&] { return BvhParser(read_text(file)).parse(); });
}

}  // namespace terpsi
