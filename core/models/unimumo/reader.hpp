#pragma once

#include "core/models/unimumo/config.hpp"
#include "core/models/unimumo/part.hpp"
#include "core/nn/t5.hpp"
#include "core/nn/text_encoder.hpp"

namespace terpsi::unimumo TERPSI_BACK_END {

/// Reads texts with a frozen T5, or else with a transformer of its own over so many `words`.
class Reader : public nn::Block {
 public:
  struct Reading {
    nn::Tensor states;   ///< [texts, length, width()]. With T5, those of a blank text are 0.
    nn::Tensor bias;     ///< [texts, length]: to be added to attention's scores.
    nn::Tensor summary;  ///< [texts, width()].
  };

  Reader(const Config& config, int words);

  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] Reading read(const std::vector<Text>& texts) const;

 private:
  [[nodiscard]] Reading read_with_t5(const std::vector<Text>& texts) const;

  int width_, longest_;
  std::shared_ptr<nn::TextEncoder> own_;
  std::shared_ptr<const nn::T5Stack> t5_;
  std::shared_ptr<nn::Linear> projection_;
};

/// [rows, the longest of them], filled out with 0.
nn::Tensor padded_numbers(const std::vector<std::vector<std::int64_t>>& rows);

}  // namespace terpsi::unimumo
