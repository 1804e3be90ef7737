#pragma once

#include "core/models/unimumo/config.hpp"
#include "core/nn/layers.hpp"

namespace terpsi::unimumo TERPSI_BACK_END {

/// A text decoder. Number 0 starts a text and fills it out, and 1 ends it.
class CaptionWriter : public nn::Block {
 public:
  static constexpr std::int64_t kEnd = 1;

  /// Of what it attends to.
  [[nodiscard]] virtual int width() const = 0;
  /// At most the configured count, of which the last is kEnd.
  [[nodiscard]] virtual std::vector<std::int64_t> numbers_of(const std::string& text) const = 0;
  [[nodiscard]] virtual std::string text_of(const std::vector<std::int64_t>& numbers) const = 0;
  /// The logits for what follows each of `numbers`, [batch, time]. `bias` is added to the scores of `source`.
  [[nodiscard]] virtual nn::Tensor forward(const nn::Tensor& numbers, const nn::Tensor& source,
                                           const nn::Tensor& bias) const = 0;
};

/// The words and marks of `texts`, in lower case and sorted.
std::vector<std::string> caption_words_in(const std::vector<std::string>& texts);

/// T5's decoder if `config` names one, and else a small transformer over `words`.
std::shared_ptr<CaptionWriter> caption_writer(const Config& config, const std::vector<std::string>& words);

}  // namespace terpsi::unimumo
