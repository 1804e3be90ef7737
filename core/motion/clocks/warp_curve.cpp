#include "core/motion/clocks/warp_curve.hpp"

#include <algorithm>
#include <cmath>

#include "core/motion/clocks/alignment.hpp"
#include "core/motion/clocks/visual_beats.hpp"

namespace terpsi {
namespace {

/// A curve through the meetings that gathers speed between them and sheds it only at them. Braking anywhere
/// else would make a false visual beat, and speeding up at a beat would hide a true one.
class WarpCurve {
 public:
  WarpCurve(std::vector<Meeting> meetings, double accent) : meetings_(std::move(meetings)), accent_(accent) {}

  [[nodiscard]] double source_at(double target) const {
    const Index span =
        std::ranges::upper_bound(meetings_, target, {}, &Meeting::target) - meetings_.begin() - 1;
    const Meeting& from = meetings_[span];
    if (span + 1 == std::ssize(meetings_)) return from.source + target - from.target;
    const double mean = speed_in(span);
    const double below =
        mean - std::max(kSlowestWarp, std::min(mean / (1 + accent_), std::sqrt(mean * speed_in(span - 1))));
    const double above =
        std::min(kFastestWarp, std::max(mean * (1 + accent_), std::sqrt(mean * speed_in(span + 1)))) - mean;
    const double length = meetings_[span + 1].target - from.target;
    const double share = (target - from.target) / length;
    // The speed rises along a power of `share`, from so much `below` its mean to so much `above`.
    const double lag = below > 0 && above > 0 ? below * (share - std::pow(share, 1 + above / below)) : 0;
    return from.source + length * (mean * share - lag);
  }

 private:
  [[nodiscard]] double speed_in(Index span) const {
    if (span < 0 || span + 1 >= std::ssize(meetings_)) return 1;
    return (meetings_[span + 1].source - meetings_[span].source) /
           (meetings_[span + 1].target - meetings_[span].target);
  }

  std::vector<Meeting> meetings_;
  double accent_;
};

}  // namespace

std::vector<double> frames_through(const std::vector<Meeting>& meetings, double accent, double last) {
  constexpr double kRoundingFrames = 1.5;
  const WarpCurve curve(meetings, accent);
  std::vector<float> speeds;
  for (double reached = 0; reached < last + kVisualFps; reached += speeds.back()) {
    const double wanted = curve.source_at(static_cast<double>(speeds.size() + 1));
    speeds.push_back(static_cast<float>(std::clamp(wanted - reached, kSlowestWarp, kFastestWarp)));
  }
  const Curve rounded = smooth(Curve::Map(speeds.data(), std::ssize(speeds)), kRoundingFrames);
  std::vector<double> frames = {0};
  for (const double speed : rounded)
    frames.push_back(frames.back() + std::clamp(speed, kSlowestWarp, kFastestWarp));
  return frames;
}

}  // namespace terpsi
