#include "core/models/unimumo/caption_writer.hpp"

#include <algorithm>
#include <set>

#include "core/base/text.hpp"
#include "core/nn/attention.hpp"
#include "core/nn/t5.hpp"

namespace terpsi::unimumo TERPSI_BACK_END {

using nn::Tensor;

namespace {

constexpr std::string_view kCaptionMarks = ",;.!?";

std::vector<std::string> words_and_marks(const std::string& text) {
  std::string spaced;
  for (const char letter : unicode_lower_case(text)) {
    const bool is_mark = kCaptionMarks.find(letter) != std::string_view::npos;
    spaced += is_mark ? std::string{' ', letter, ' '} : std::string{letter};
  }
  const auto parts = split(spaced);
  return {parts.begin(), parts.end()};
}

class WordWriter : public CaptionWriter {
 public:
  WordWriter(const TextConfig& config, const std::vector<std::string>& words)
      : config_(config),
        words_(words),
        embedding_(register_parameter(
            "embedding",
            0.1 * nn::training_noise({static_cast<Index>(kFirstWord) + std::ssize(words), config.width}))),
        layers_(add<nn::Transformer>(
            "layers",
            nn::TransformerShape{
                config.width, config.heads, config.hidden, config.layers, {config.words, 0}, config.width})) {
  }

  [[nodiscard]] int width() const override { return config_.width; }

  /// Words that it lacks are left out.
  [[nodiscard]] std::vector<std::int64_t> numbers_of(const std::string& text) const override {
    std::vector<std::int64_t> numbers;
    for (const std::string& word : words_and_marks(text)) {
      const auto found = std::ranges::lower_bound(words_, word);
      if (found != words_.end() && *found == word && std::ssize(numbers) + 1 < config_.words)
        numbers.push_back(kFirstWord + (found - words_.begin()));
    }
    numbers.push_back(kEnd);
    return numbers;
  }

  [[nodiscard]] std::string text_of(const std::vector<std::int64_t>& numbers) const override {
    std::string text;
    for (const std::int64_t number : numbers) {
      if (number < kFirstWord) continue;
      const std::string& word = words_[number - kFirstWord];
      text += (text.empty() || kCaptionMarks.find(word) != std::string_view::npos ? "" : " ") + word;
    }
    return text;
  }

  [[nodiscard]] Tensor forward(const Tensor& numbers, const Tensor& source,
                               const Tensor& bias) const override {
    constexpr double kInputScale = 4;
    nn::Transformer::State state;
    return ops::linear(layers_->forward(kInputScale * ops::embedding(embedding_, numbers), state,
                                        {layers_->remember(source), bias}),
                       embedding_);
  }

 private:
  static constexpr std::int64_t kFirstWord = kEnd + 1;

  TextConfig config_;
  std::vector<std::string> words_;
  Tensor embedding_;
  std::shared_ptr<nn::Transformer> layers_;
};

class T5Writer : public CaptionWriter {
 public:
  T5Writer(const Path& folder, int longest)
      : t5_(add<nn::T5Stack>("t5", folder, nn::T5Stack::Half::kDecoder)), longest_(longest) {}

  [[nodiscard]] int width() const override { return t5_->width(); }
  [[nodiscard]] std::vector<std::int64_t> numbers_of(const std::string& text) const override {
    return t5_->tokenizer().encode(text, longest_);
  }
  [[nodiscard]] std::string text_of(const std::vector<std::int64_t>& numbers) const override {
    return t5_->tokenizer().decode(numbers);
  }
  [[nodiscard]] Tensor forward(const Tensor& numbers, const Tensor& source,
                               const Tensor& bias) const override {
    return t5_->decode(numbers, source, bias);
  }

 private:
  std::shared_ptr<nn::T5Stack> t5_;
  int longest_;
};

}  // namespace

std::vector<std::string> caption_words_in(const std::vector<std::string>& texts) {
  std::set<std::string> words;
  for (const std::string& text : texts)
    std::ranges::move(words_and_marks(text), std::inserter(words, words.end()));
  return {words.begin(), words.end()};
}

std::shared_ptr<CaptionWriter> caption_writer(const Config& config, const std::vector<std::string>& words) {
  if (config.pretrained.t5.empty()) return std::make_shared<WordWriter>(config.captioner.text, words);
  return std::make_shared<T5Writer>(nn::kT5.folder_for(config.pretrained.t5), config.captioner.text.words);
}

}  // namespace terpsi::unimumo
