#include "judge.hpp"
#include "terpsi/metrics/prediction.hpp"
#include "terpsi/models/judges/config.hpp"

namespace terpsi::judges {
namespace {

using metrics::JointTrack;
using nn::Tensor;

constexpr long kPast = metrics::MotionPredictor::kPastFrames;
constexpr long kFuture = metrics::MotionPredictor::kFutureFrames;
constexpr int kPoseValues = 3 * kJointCount;

/// Draws stretches of dance and action at kScoringFps, mirrored or not and at varying speed.
class WindowSource {
 public:
  WindowSource(const Corpus& corpus, Split split) {
    std::map<int, double> style_sizes;
    for (const Clip& clip : corpus.clips) style_sizes[clip.style] += clip.weight;
    for (const Clip& clip : corpus.clips) {
      if (clip.held_out == (split == Split::kHeldOut))
        add(clip.whole(), clip.weight / style_sizes[clip.style]);
    }
    // Together, the actions count as much as two styles.
    for (const Action& action : corpus.actions) {
      if (action.held_out == (split == Split::kHeldOut))
        add(action.whole(), 2.0 / static_cast<double>(corpus.actions.size()));
    }
  }

  [[nodiscard]] bool empty() const { return tracks_.empty(); }

  /// [count, kPast + kFuture, 72], each seen from the last frame of its past.
  [[nodiscard]] Tensor draw(int count, Random& random) const {
    std::vector<Tensor> windows;
    for (int index = 0; index < count; ++index) {
      const JointTrack& track = tracks_[random.weighted(weights_)];
      const double pace = random.uniform(0.7, kFastest) * track.fps / metrics::kScoringFps;
      const double first =
          random.uniform(0, static_cast<double>(track.frames() - 1) - pace * (kPast + kFuture));
      JointTrack window{sample_rows_cubic(track.positions, steps(first, pace, kPast + kFuture))};
      if (random.chance(0.5)) window = metrics::mirrored(window);
      windows.push_back(nn::to_tensor(metrics::seen_from(window, kPast - 1).positions));
    }
    return torch::stack(windows);
  }

 private:
  static constexpr double kFastest = 1.25;

  void add(const Motion& motion, double weight) {
    if (static_cast<double>(motion.frames() - 1) / motion.fps <
        kFastest * (kPast + kFuture) / metrics::kScoringFps)
      return;
    tracks_.push_back({joint_positions(motion), motion.fps});
    weights_.push_back(weight);
  }

  std::vector<JointTrack> tracks_;
  std::vector<double> weights_;
};

/// Encodes the past once, and decodes a path from it for each of a fixed set of learned codes.
class GuessNetwork : public nn::Block {
 public:
  explicit GuessNetwork(const PredictorConfig& config)
      : dropout_(config.dropout),
        input_(add<nn::Linear>("input", kInputs, config.width)),
        trend_(
            add<nn::Linear>("trend", kInputs, config.waves * kPoseValues, nn::Linear::Options{.gain = 0.05})),
        context_(add<nn::Linear>("context", config.width, config.guess_width)),
        decoder_(add<nn::FeedForward>("decoder", config.guess_width, 2 * config.guess_width)),
        output_(add<nn::Linear>("output", config.guess_width, config.waves * kPoseValues,
                                nn::Linear::Options{.gain = 0.1})),
        codes_(register_parameter("codes", torch::randn({config.guesses, config.guess_width}))),
        // Waves that start at zero, so that every path leaves from the last pose.
        waves_(torch::sin(torch::outer(torch::arange(1, kFuture + 1) / kFuture,
                                       (torch::arange(config.waves) + 0.5) * std::numbers::pi))) {
    for (int layer = 0; layer < config.layers; ++layer)
      encoder_.push_back(
          add<nn::FeedForward>(fmt::format("encoder{}", layer), config.width, 2 * config.width));
  }

  /// `past` is [batch, kPast, 72] and `chosen` [batch, guesses]. Gives [batch, guesses, waves, 72], in
  /// metres.
  [[nodiscard]] Tensor amplitudes(const Tensor& past, const Tensor& chosen) const {
    const Tensor last = past.select(1, kPast - 1);
    std::vector<Tensor> parts = {2 * last};
    for (const long lag : kLags)
      parts.push_back((last - past.select(1, kPast - 1 - lag)) * (50 / std::pow(lag, 0.8)));
    const Tensor features = torch::cat(parts, 1);
    Tensor hidden = input_->forward(features);
    for (const auto& layer : encoder_)
      hidden = torch::dropout(layer->forward(hidden), dropout_, is_training());
    const Tensor guesses =
        decoder_->forward(context_->forward(hidden).unsqueeze(1) + torch::embedding(codes_, chosen));
    return 0.03 * (output_->forward(guesses) + trend_->forward(features).unsqueeze(1))
                      .view({chosen.size(0), chosen.size(1), -1, kPoseValues});
  }

  /// [..., waves, 72] to [..., kFuture, 72] about the last pose, and back as nearly as can be.
  [[nodiscard]] Tensor path_of(const Tensor& amplitudes) const { return torch::matmul(waves_, amplitudes); }
  [[nodiscard]] Tensor amplitudes_of(const Tensor& path) const {
    return torch::matmul(waves_.t(), path) * 2 / kFuture;
  }

 private:
  static constexpr std::array<long, 6> kLags = {1, 3, 6, 10, 16, kPast - 1};
  static constexpr int kInputs = kPoseValues * (1 + kLags.size());

  double dropout_;
  std::shared_ptr<nn::Linear> input_, trend_, context_;
  std::vector<std::shared_ptr<nn::FeedForward>> encoder_;
  std::shared_ptr<nn::FeedForward> decoder_;
  std::shared_ptr<nn::Linear> output_;
  Tensor codes_, waves_;
};

Tensor mean_joint_distance(const Tensor& misses) {
  return (misses.reshape({-1, 3}).square().sum(1) + 1e-8).sqrt().mean();
}

class Predictor : public Judge, public metrics::MotionPredictor {
 public:
  Predictor(const ModelSpec& model_spec, const PredictorConfig& config)
      : Judge(model_spec), config_(config), network_(add<GuessNetwork>("predictor", config)) {}

  [[nodiscard]] Abilities abilities() const override { return {{"seed motion"}, {"scores"}}; }

  [[nodiscard]] std::vector<Matrix> guesses(const Matrix& past) const override {
    const torch::InferenceMode inference;
    const Tensor known = nn::to_tensor(past);
    const Tensor paths =
        (network_->path_of(network_->amplitudes(known.unsqueeze(0), all_guesses(1))[0]) + known[kPast - 1])
            .contiguous();
    std::vector<Matrix> futures(config_.guesses);
    for (long guess = 0; guess < config_.guesses; ++guess)
      futures[guess] =
          Matrix::Map(paths.data_ptr<float>() + guess * kFuture * kPoseValues, kFuture, kPoseValues);
    return futures;
  }

  std::vector<nn::Stage> stages(const Corpus& corpus) override {
    const auto training = std::make_shared<WindowSource>(corpus, Split::kTraining);
    const auto held_out = std::make_shared<WindowSource>(corpus, Split::kHeldOut);
    if (training->empty()) throw Error("the corpus has no motion of over a second to train on");
    const auto losses = [=, this](Split split, Random& random) -> nn::Losses {
      if (split == Split::kHeldOut)
        return held_out->empty()
                   ? nn::Losses()
                   : losses_on(held_out->draw(config_.batch, random), all_guesses(config_.batch));
      return losses_on(
          training->draw(config_.batch, random),
          torch::rand({config_.batch, config_.guesses}).argsort(std::int64_t{1}).slice(1, 0, config_.rivals));
    };
    return {{"predictor", config_.schedule, {}, losses}};
  }

 private:
  [[nodiscard]] Tensor all_guesses(long batch) const {
    return torch::arange(config_.guesses).expand({batch, -1});
  }

  [[nodiscard]] nn::Losses losses_on(const Tensor& windows, const Tensor& rivals) const {
    const Tensor past = windows.slice(1, 0, kPast);
    const Tensor path = windows.slice(1, kPast) - windows.slice(1, kPast - 1, kPast);
    const Tensor nearest = [&] {
      const torch::NoGradGuard no_gradients;
      return (network_->amplitudes(past, rivals) - network_->amplitudes_of(path).unsqueeze(1))
          .square()
          .sum({2, 3})
          .argmin(1, true);
    }();
    const Tensor error = mean_joint_distance(
        network_->path_of(network_->amplitudes(past, rivals.gather(1, nearest)).squeeze(1)) - path);
    return {10 * error,
            {{"nearest_guess_cm", 100 * error.item<double>()},
             {"standing_still_cm", 100 * mean_joint_distance(path).item<double>()}}};
  }

  PredictorConfig config_;
  std::shared_ptr<GuessNetwork> network_;
};

}  // namespace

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
