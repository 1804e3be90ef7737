#pragma once

#include "core/motion/skeleton/motion.hpp"

namespace terpsi {

using RowVector = Eigen::RowVectorXf;

/// Motion as a short vector for each step of a few frames, by linear predictive coding.
///
/// A motion first becomes *tracks*: the heading, the distances travelled sideways and forwards, the root's
/// height, and the principal components of the joints' rotations in stage_layout. Each is weighted by how far
/// it moves the body. Within a step, a track coasts on from its last frames, and the *code* adds a few smooth
/// curves to that. So steps join whatever their codes are, and a still body with a code of zero stays still.
struct StepCodec {
  static constexpr Index kRootTracks = 4;
  static constexpr Index kPastFrames = 3;  ///< That a step coasts on from.
  /// Of a track; those of the root get twice as many. With one, a track could hardly coast at all.
  static constexpr Index kFewestCurves = 2;

  Matrix mean;        ///< 1 x the 120 weighted axes.
  Matrix components;  ///< Pose components x the same.
  Matrix coasting;  ///< Tracks x 2 frames: a step's response to the last difference, then to the one before.
  Matrix curves;    ///< Code width x frames. Those of one track are at right angles.
  Matrix slots;     ///< Code width x 2: the track that each number moves, and the number's deviation.
  Matrix deviations;  ///< Tracks x 2: of the value, and of its change in a frame.

  /// Of these sizes, and all zero.
  static StepCodec blank(Index frames, Index pose_components, Index code_width);
  /// The least-squares fit to `motions` and their mirror images. `code_width` has room for each track's
  /// fewest curves, and is at most `frames` for each track.
  static StepCodec fit(const std::vector<Motion>& motions, Index frames, Index pose_components,
                       Index code_width);

  [[nodiscard]] Index frames() const { return curves.cols(); }
  [[nodiscard]] Index tracks() const { return coasting.rows(); }
  [[nodiscard]] Index code_width() const { return curves.rows(); }

  /// Frames x tracks(), and back. The motion starts at the origin.
  [[nodiscard]] Matrix tracks_of(const Motion& motion) const;
  [[nodiscard]] Motion motion_of(const Matrix& rows, double fps) const;
  /// Tracks times this are those of the mirror image.
  [[nodiscard]] Matrix mirror() const;

  /// The step that a code of zero gives, frames() x tracks(). `past` has kPastFrames rows or more.
  [[nodiscard]] Matrix coasted(const Matrix& past) const;
  /// The code that comes nearest to adding `change`, frames() x tracks(), to a step; and what a code adds.
  [[nodiscard]] RowVector code_for(const Matrix& change) const;
  [[nodiscard]] Matrix change_of(const RowVector& code) const;

  /// What the root's tracks are multiplied by: per radian of heading, and per metre.
  static constexpr float kHeadingWeight = 0.8F;
  static constexpr float kRootWeight = 2.5F;
};

}  // namespace terpsi
