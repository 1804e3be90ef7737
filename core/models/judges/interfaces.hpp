#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "core/motion/skeleton/joint_track.hpp"

/// What scoring asks of a trained model.
namespace terpsi::metrics {

/// Guesses several ways in which a motion may go on, at kScoringFps.
class MotionPredictor {
 public:
  static constexpr Index kPastFrames = 25;
  static constexpr Index kFutureFrames = 30;

  virtual ~MotionPredictor() = default;

  /// `past` is kPastFrames x 72, seen_from() its last frame. Each guess is kFutureFrames x 72 in that space.
  [[nodiscard]] virtual std::vector<Matrix> guesses(const Matrix& past) const = 0;
};

/// Puts texts and motions into one space, where those that belong together are close.
class TextEvaluator {
 public:
  virtual ~TextEvaluator() = default;

  /// Nothing if it knows none of the words.
  [[nodiscard]] virtual std::optional<Eigen::VectorXd> embed_text(std::string_view text) const = 0;
  [[nodiscard]] virtual Eigen::VectorXd embed_motion(const JointTrack& track) const = 0;
};

}  // namespace terpsi::metrics
