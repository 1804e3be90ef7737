#pragma once

#include <mutex>

#include "core/models/verve/config.hpp"
#include "core/nn/bert_text.hpp"
#include "core/text/word_pieces.hpp"

namespace terpsi::verve TERPSI_BACK_END {

using Pieces = std::vector<int>;

/// Gives each word piece of a text a vector. It is a small copy of a pretrained encoder, its *teacher*; or
/// the teacher itself; or, with no teacher, a fixed random one.
class Reader : public nn::Block {
 public:
  /// `pieces` is a list for WordPieces.
  Reader(const ReaderConfig& config, const std::string& pieces);

  [[nodiscard]] const WordPieces& pieces() const { return pieces_; }
  [[nodiscard]] Pieces spell(const std::string& text) const {
    return pieces_.read(text, config_.most_pieces);
  }
  [[nodiscard]] int width() const { return (layers_ ? 2 : 1) * config_.width; }

  /// [rows, length, width()] for `texts`, as `packing` lays them out.
  [[nodiscard]] nn::Tensor read(const std::vector<Pieces>& texts, const nn::Packing& packing) const;
  /// [texts, width()]: what each means as a whole, of unit length.
  [[nodiscard]] nn::Tensor meanings(const std::vector<std::string>& texts) const;

  /// Starts each piece's vector from what the teacher makes of it alone. The words of `texts` are kept apart
  /// best.
  void start_from_teacher(const std::vector<Pieces>& texts);
  /// Of the copy against its teacher.
  [[nodiscard]] nn::Losses losses(const std::vector<Pieces>& texts) const;

 private:
  [[nodiscard]] nn::Tensor taught(const nn::Tensor& numbers, const nn::Packing& packing) const;

  ReaderConfig config_;
  std::string list_;
  WordPieces pieces_;
  nn::Tensor embedding_;  // these three are not there if the teacher itself reads
  std::shared_ptr<nn::PackedEncoder> layers_;
  std::shared_ptr<nn::Linear> to_teacher_;
  mutable std::once_flag is_teacher_loaded_;
  mutable std::unique_ptr<nn::BertText> teacher_;
  mutable nn::Tensor teachers_numbers_;  // of our pieces
};

std::vector<Index> lengths_of(const std::vector<Pieces>& texts);
nn::Packing packing_of(const std::vector<Pieces>& texts);
/// [rows, length].
nn::Tensor numbers_of(const std::vector<Pieces>& texts, const nn::Packing& packing);

}  // namespace terpsi::verve
