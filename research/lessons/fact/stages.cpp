#include "core/models/fact/model.hpp"
#include "research/lessons/fact/losses.hpp"

namespace terpsi::fact {

using nn::Tensor;

namespace {

std::map<std::string, double> figures_of(const Network& network, const Config& config,
                                         const nn::Windows& windows) {
  const WindowConfig& window = config.window;
  const nn::Tensor past = windows.motion.narrow(1, 0, window.motion);
  auto figures = prediction_errors(past, network.predict(past, windows.accompaniment),
                                   windows.motion.narrow(1, window.motion, window.future));
  figures["loss"] = losses_of(network, config, windows, /*with_noise=*/false).total.item<double>();
  return figures;
}

}  // namespace

void Network::fit_normalisation(const Tensor& motion) {
  if (!shape_.normalised) return;
  const Tensor rows = nn::with_root_steps(motion).flatten(0, 1);
  mean_.copy_(rows.mean(0));
  // The matrices share one scale, so that a joint which barely moves is not blown up into noise.
  scale_.fill_(0.3);
  scale_.narrow(0, 0, 3).copy_(rows.narrow(1, 0, 3).std(0, /*unbiased=*/false).clamp_min(0.005));
}

std::vector<nn::Stage> Fact::stages(const Corpus& corpus) {
  if (!reads_music_of(corpus)) throw Error("the corpus has other music features than the model");
  const WindowConfig& window = config_.window;
  const Index rows = std::max(window.music, window.motion + window.future);
  const nn::WindowSampler sampler(corpus, config_.augmentation, layout(), rows, config_.batch);
  const auto normalise = [this, &corpus, rows](Random& random) {
    network_->fit_normalisation(nn::WindowSampler(corpus, config_.augmentation, layout(), rows, 400)
                                    .draw(Split::kTraining, random)
                                    .motion);
  };
  const auto losses = [this, sampler](Split split, Random& random) {
    const nn::Windows windows = sampler.draw(split, random);
    return windows.motion.defined() ? losses_of(*network_, config_, windows, split == Split::kTraining)
                                    : nn::Losses{};
  };
  const auto summary = [this, sampler] {
    return nn::held_out_summary(
        sampler, [this](const nn::Windows& windows) { return figures_of(*network_, config_, windows); },
        "loss");
  };
  return {{"network", config_.schedule, normalise, losses, summary, config_.orthogonal}};
}

}  // namespace terpsi::fact
