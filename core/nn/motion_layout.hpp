#pragma once

#include "core/motion/skeleton/motion.hpp"
#include "core/nn/tensor.hpp"

namespace terpsi::nn TERPSI_BACK_END {

/// Motion as a network's features: "stage" (stage_layout), or "hml263" or "tm2d287" (humanml_layout).
/// Tensors of features are [batch, frames, columns].
class MotionLayout {
 public:
  struct Normalisation {
    Tensor mean, scale;  ///< [columns].
  };
  /// In metres, [batch, frames, 24, 3], in the heading's frame.
  struct Joints {
    Tensor places;  ///< Over a root that stays above the origin.
    Tensor steps;   ///< To the next frame, the root's travel included. One frame fewer.
  };

  /// Throws for any other name.
  explicit MotionLayout(std::string_view name);

  [[nodiscard]] bool is_staged() const { return joints_ == 0; }
  [[nodiscard]] Index columns() const;

  /// Frames x columns, and back. The motion starts at the origin; except on the stage, it also faces +Z.
  [[nodiscard]] Matrix features_of(const Motion& motion) const;
  [[nodiscard]] Motion motion_of(const Matrix& features, double fps) const;

  [[nodiscard]] Normalisation normalisation_of(const Tensor& features) const;

  /// The joint that each column describes.
  [[nodiscard]] std::vector<Joint> column_joints() const;

  /// Differentiable. Only for the "stage" layout, where a row spans `frames_per_row` of the clock's frames.
  [[nodiscard]] Joints joints_of(const Tensor& features, int frames_per_row = 1) const;

  /// A codec's loss in the "stage" layout: the absolute `misses` of its normalised features, and the errors
  /// in the joints' places and steps, per metre.
  [[nodiscard]] Losses staged_losses(const Tensor& misses, const Tensor& made, const Tensor& truth,
                                     double position_weight, double velocity_weight) const;

 private:
  Index joints_ = 0;  // of humanml_layout
  Tensor axes_to_positions_;
};

/// For the log: "joint_error_cm" and "speed_kept".
std::map<std::string, double> joint_figures(const MotionLayout::Joints& made,
                                            const MotionLayout::Joints& truth);

}  // namespace terpsi::nn
