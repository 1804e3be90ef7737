#include "core/models/unimumo/captioner.hpp"

#include "core/models/unimumo/caption_writer.hpp"
#include "core/models/unimumo/delay.hpp"

namespace terpsi::unimumo TERPSI_BACK_END {

using nn::Tensor;

namespace {

constexpr int kTempoBumps = 16;

/// [tempos, 1, kTempoBumps]: the nearness to tempos spread from 70 to 140 BPM.
Tensor tempo_bumps(const std::vector<double>& tempos) {
  const Tensor places = ((ops::tensor(tempos) / 70).log2() * (kTempoBumps - 1)).clamp(0, kTempoBumps - 1);
  return 3 * (-(places.view({-1, 1, 1}) - ops::arange(kTempoBumps)).square() / 2).exp();
}

}  // namespace

Captioner::Captioner(const Config& config, const Decoder& decoder, const std::vector<std::string>& words)
    : config_(config.captioner),
      decoder_(&decoder),
      writer_(register_module("writer", caption_writer(config, words))),
      projection_(add<nn::Linear>("projection", config.decoder.width, writer_->width())),
      tempo_input_(add<nn::Linear>("tempo_input", kTempoBumps, writer_->width())) {
  for (int layer = 0; layer < config.decoder.layers; ++layer)
    attentions_.push_back(add<StreamAttention>(fmt::format("self{}", layer), config));
}

std::pair<Tensor, Tensor> Captioner::source_of(const Excerpts& excerpts) const {
  const Tensor lengths = ops::tensor(excerpts.lengths).unsqueeze(1);
  const Tensor is_past_end = (ops::arange(excerpts.tokens.size(1)) >= lengths).unsqueeze(2);
  const Tensor pattern =
      delayed(excerpts.tokens.masked_fill(is_past_end, decoder_->filler()), decoder_->filler());
  const Tensor bias = -1e9 * (pattern == decoder_->filler()).all(2).view({pattern.size(0), 1, 1, -1});
  Tensor source = projection_->forward(ops::dropout(
      decoder_->features(excerpts.stream, pattern, attentions_, bias), config_.dropout, is_training()));
  if (!excerpts.tempos.empty()) source = source + tempo_input_->forward(tempo_bumps(excerpts.tempos));
  return {source, bias};
}

std::string Captioner::caption(const Excerpts& excerpts) const {
  const auto [source, bias] = source_of(excerpts);
  std::vector<std::int64_t> numbers = {0};
  while (std::ssize(numbers) <= config_.text.words && numbers.back() != CaptionWriter::kEnd) {
    const Tensor logits = writer_->forward(ops::tensor(numbers).expand({source.size(0), -1}), source, bias);
    numbers.push_back(ops::log_softmax(logits.select(1, -1), 1).sum(0).argmax().item<std::int64_t>());
  }
  return writer_->text_of(numbers);
}

}  // namespace terpsi::unimumo
