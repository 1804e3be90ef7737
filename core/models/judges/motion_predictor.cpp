#include "core/models/judges/motion_predictor.hpp"

namespace terpsi::judges TERPSI_BACK_END {
namespace {

using nn::Tensor;

}  // namespace

GuessNetwork::GuessNetwork(const PredictorConfig& config)
    : dropout_(config.dropout),
      input_(add<nn::Linear>("input", kInputs, config.width)),
      trend_(
          add<nn::Linear>("trend", kInputs, config.waves * kPoseValues, nn::Linear::Options{.gain = 0.05})),
      context_(add<nn::Linear>("context", config.width, config.guess_width)),
      decoder_(add<nn::FeedForward>("decoder", config.guess_width, 2 * config.guess_width)),
      output_(add<nn::Linear>("output", config.guess_width, config.waves * kPoseValues,
                              nn::Linear::Options{.gain = 0.1})),
      codes_(register_parameter("codes", nn::training_noise({config.guesses, config.guess_width}))),
      // Waves that start at zero, so that every path leaves from the last pose.
      waves_(((ops::arange(1, kFuture + 1) / kFuture).unsqueeze(1) *
              ((ops::arange(config.waves) + 0.5) * std::numbers::pi))
                 .sin()) {
  for (int layer = 0; layer < config.layers; ++layer)
    encoder_.push_back(add<nn::FeedForward>(fmt::format("encoder{}", layer), config.width, 2 * config.width));
}

Tensor GuessNetwork::amplitudes(const Tensor& past, const Tensor& chosen) const {
  const Tensor last = past.select(1, kPast - 1);
  std::vector<Tensor> parts = {2 * last};
  for (const Index lag : kLags)
    parts.push_back((last - past.select(1, kPast - 1 - lag)) * (50 / std::pow(lag, 0.8)));
  const Tensor features = ops::cat(parts, 1);
  Tensor hidden = input_->forward(features);
  for (const auto& layer : encoder_) hidden = ops::dropout(layer->forward(hidden), dropout_, is_training());
  const Tensor guesses =
      decoder_->forward(context_->forward(hidden).unsqueeze(1) + ops::embedding(codes_, chosen));
  return 0.03 * (output_->forward(guesses) + trend_->forward(features).unsqueeze(1))
                    .view({chosen.size(0), chosen.size(1), -1, kPoseValues});
}

Tensor GuessNetwork::amplitudes_of(const Tensor& path) const {
  return ops::matmul(waves_.t(), path) * 2 / kFuture;
}

Predictor::Predictor(const ModelSpec& model_spec, const PredictorConfig& config)
    : Judge(model_spec), config_(config), network_(add<GuessNetwork>("predictor", config)) {}

std::vector<Matrix> Predictor::guesses(const Matrix& past) const {
  const ops::InferenceMode inference;
  const Tensor known = nn::to_tensor(past);
  const Tensor paths =
      (network_->path_of(network_->amplitudes(known.unsqueeze(0), all_guesses(1))[0]) + known[kPast - 1])
          .contiguous();
  std::vector<Matrix> futures(config_.guesses);
  for (Index guess = 0; guess < config_.guesses; ++guess)
    futures[guess] =
        Matrix::Map(paths.data_ptr<float>() + guess * kFuture * kPoseValues, kFuture, kPoseValues);
  return futures;
}

Tensor Predictor::all_guesses(Index batch) const {
  return ops::arange(config_.guesses).expand({batch, -1});
}

Json predictor_preset(std::string_view name) {
  return small_preset(name, PredictorConfig{});
}

std::unique_ptr<TrainableModel> create_predictor(const ModelSpec& spec) {
  const auto config = spec.config.get<PredictorConfig>();
  nn::require_range("width", config.width, 1, 2048);
  nn::require_range("layers", config.layers, 0, 24);
  nn::require_range("guess_width", config.guess_width, 1, 2048);
  nn::require_range("guesses", config.guesses, 1, 1024);
  nn::require_range("rivals", config.rivals, 1, config.guesses);
  nn::require_range("waves", config.waves, 1, kFuture);
  nn::require_range("dropout", config.dropout, 0, 0.9);
  nn::require_range("batch", config.batch, 1, 4096);
  nn::require_workable("predictor", config.schedule);
  return std::make_unique<Predictor>(
      ModelSpec{spec.name, spec.config, {Clock::Unit::kSeconds, static_cast<int>(metrics::kScoringFps)}},
      config);
}

}  // namespace terpsi::judges
