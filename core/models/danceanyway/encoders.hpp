#pragma once

#include "core/models/danceanyway/config.hpp"
#include "core/models/model.hpp"
#include "core/motion/layouts/bone_layout.hpp"
#include "core/nn/accompaniment.hpp"

namespace terpsi::danceanyway TERPSI_BACK_END {

/// "Poses" are [batch, rows, kPoseWidth]: the unit vectors of bone_layout, without the root.
inline constexpr int kPoseWidth = 3 * bone_layout::kBones;

/// Convolutions over time, with leaky ReLUs between them.
class Convolutions : public nn::Block {
 public:
  /// One more of `widths` than of `kernels`: the input's comes first.
  Convolutions(const std::vector<int>& widths, const std::vector<int>& kernels);
  [[nodiscard]] nn::Tensor forward(nn::Tensor input) const;

 private:
  std::vector<std::shared_ptr<nn::Linear>> layers_;
};

/// The MFCC and chroma encoders, and the cues if the model reads them. It also takes FACT's features, which
/// hold the same coefficients.
class AudioEncoder : public nn::Block {
 public:
  /// Throws for any other features.
  AudioEncoder(const Config& config, const ModelSpec& spec, int chroma_width);

  [[nodiscard]] int columns() const { return columns_; }
  /// [batch, rows, columns()].
  [[nodiscard]] nn::Tensor forward(const nn::Accompaniment& accompaniment) const;

 private:
  int columns_;
  bool reads_fact_;
  std::shared_ptr<Convolutions> mfcc_, chroma_;
  std::shared_ptr<nn::CueReader> cues_;
};

/// For a tree with these `parents`, the root's being -1: [2 x hops + 1, nodes, nodes]. The first matrix picks
/// each node itself. Then, for each distance, one averages the nodes so far away that are nearer the root,
/// and one the others.
nn::Tensor spatial_partition(const std::vector<int>& parents, int hops);

/// Graph convolutions over the bones, then over six body parts, then convolutions over time.
class PoseEncoder : public nn::Block {
 public:
  explicit PoseEncoder(const EncoderConfig& config);
  /// Poses to [batch, rows, config.pose].
  [[nodiscard]] nn::Tensor forward(const nn::Tensor& poses) const;

 private:
  nn::Tensor bone_graph_, part_graph_;
  std::shared_ptr<nn::Linear> bones_, parts_;
  std::shared_ptr<Convolutions> body_;
};

}  // namespace terpsi::danceanyway
