#pragma once

#include "core/nn/attention.hpp"

namespace terpsi::nn TERPSI_BACK_END {

/// Sequences of different lengths, laid end to end in rows of one length, so that little is padding.
class Packing {
 public:
  /// `rows` has the row of each sequence.
  Packing(const std::vector<Index>& lengths, const std::vector<Index>& rows);

  /// Rows for sequences that have a length in each of two packings, where no row has more than `room` of
  /// either. A longer sequence gets a row to itself.
  static std::vector<Index> rows_for(const std::vector<Index>& lengths,
                                     const std::vector<Index>& other_lengths, Index room);

  /// The steps of all sequences in their order, [steps, ...], as [rows, length, ...] with gaps of zero.
  [[nodiscard]] Tensor pack(const Tensor& steps) const;
  /// The inverse.
  [[nodiscard]] Tensor unpack(const Tensor& packed) const;
  /// A value for each sequence, [sequences, width], at each of its steps.
  [[nodiscard]] Tensor spread(const Tensor& values) const;
  /// [sequences, width]: the mean over each one's steps.
  [[nodiscard]] Tensor means(const Tensor& packed) const;

  /// [rows, 1, length, the keys' length], to add to attention's scores: a step sees only its own sequence.
  [[nodiscard]] Tensor mask_for(const Packing& keys) const;
  /// [rows, length, 1]: 1 where the step `distance` further on is of the same sequence, and else 0.
  [[nodiscard]] Tensor has_neighbour(Index distance) const;

  /// [rows, length]: each step's number within its sequence.
  [[nodiscard]] const Tensor& places() const { return places_; }
  [[nodiscard]] const Tensor& lengths() const { return lengths_; }

 private:
  Tensor owners_;   // [rows, length]; a gap has the number of sequences
  Tensor sources_;  // [rows x length]: the step that is there
  Tensor slots_;    // [steps]: where each one is
  Tensor places_, lengths_;
};

/// A transformer over packed sequences, with a learned bias by distance and a final norm.
class PackedEncoder : public Block {
 public:
  PackedEncoder(int width, int heads, int layers);
  [[nodiscard]] Tensor forward(const Tensor& packed, const Packing& packing) const;

 private:
  Tensor distance_bias_;
  std::shared_ptr<FullTransformer> layers_;
  std::shared_ptr<LayerNorm> norm_;
};

}  // namespace terpsi::nn
