#include "core/models/judges/motion_predictor.hpp"
#include "research/lessons/stage.hpp"

namespace terpsi::judges {

using nn::Tensor;

namespace {

using metrics::JointTrack;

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

Tensor mean_joint_distance(const Tensor& misses) {
  return (misses.reshape({-1, 3}).square().sum(1) + 1e-8).sqrt().mean();
}

}  // namespace

std::vector<nn::Stage> Predictor::stages(const Corpus& corpus) {
  const auto training = std::make_shared<WindowSource>(corpus, Split::kTraining);
  const auto held_out = std::make_shared<WindowSource>(corpus, Split::kHeldOut);
  if (training->empty()) throw Error("the corpus has no motion of over a second to train on");
  const auto losses = [=, this](Split split, Random& random) -> nn::Losses {
    if (split == Split::kHeldOut)
      return held_out->empty() ? nn::Losses()
                               : losses_on(held_out->draw(config_.batch, random), all_guesses(config_.batch));
    return losses_on(
        training->draw(config_.batch, random),
        torch::rand({config_.batch, config_.guesses}).argsort(std::int64_t{1}).slice(1, 0, config_.rivals));
  };
  return {{"predictor", config_.schedule, {}, losses}};
}

nn::Losses Predictor::losses_on(const Tensor& windows, const Tensor& rivals) const {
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

}  // namespace terpsi::judges
