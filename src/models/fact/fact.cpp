#include "terpsi/models/fact/fact.hpp"

#include "../seeded_model.hpp"
#include "terpsi/models/fact/losses.hpp"
#include "terpsi/motion/matrix_layout.hpp"

namespace terpsi::fact {
namespace {

class Fact : public SeededModel {
 public:
  Fact(const ModelSpec& model_spec, const Config& config)
      : SeededModel(model_spec,
                    {matrix_layout::encode, matrix_layout::decode,
                     model_spec.clock.nominal_fps() / config.window.fps},
                    config.window.motion, config.network.cues && config.network.cross_layers > 0),
        config_(config),
        network_(add<Network>("network", config, model_spec.music_columns(), std::ssize(model_spec.styles))) {
  }

  [[nodiscard]] std::map<std::string, std::vector<std::string>> row_names() const override {
    return {{"network.cues.styles", names_of(spec().styles)}};
  }

  [[nodiscard]] Motion dance(const Conditions& conditions, const Sampling& sampling,
                             Random& /*random*/) const override {
    const int kept = sampling.frames_per_step.value_or(config_.sampling.frames_per_step);
    if (kept < 1 || kept > config_.window.future)
      throw Error("this model predicts {} frames a step, so it cannot keep {}", config_.window.future, kept);
    return continued(conditions, config_.window.music,
                     [&](const nn::Tensor& past, const nn::Accompaniment& accompaniment) {
                       nn::Tensor rows = network_->predict(past, accompaniment).narrow(1, 0, kept);
                       if (!config_.sampling.projects) return rows;
                       const Motion poses =
                           matrix_layout::decode(nn::to_array(rows[0]).matrix(), config_.window.fps);
                       return nn::to_tensor(matrix_layout::encode(poses)).unsqueeze(0);
                     });
  }

  std::vector<nn::Stage> stages(const Corpus& corpus) override {
    require_own_features(corpus);
    const WindowConfig& window = config_.window;
    const long rows = std::max(window.music, window.motion + window.future);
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
          sampler, [this](const nn::Windows& windows) { return figures_of(windows); }, "loss");
    };
    return {{"network", config_.schedule, normalise, losses, summary, config_.orthogonal}};
  }

 private:
  [[nodiscard]] std::map<std::string, double> figures_of(const nn::Windows& windows) const {
    const WindowConfig& window = config_.window;
    const nn::Tensor past = windows.motion.narrow(1, 0, window.motion);
    auto figures = prediction_errors(past, network_->predict(past, windows.accompaniment),
                                     windows.motion.narrow(1, window.motion, window.future));
    figures["loss"] = losses_of(*network_, config_, windows, /*with_noise=*/false).total.item<double>();
    return figures;
  }

  Config config_;
  std::shared_ptr<Network> network_;
};

}  // namespace

Json preset(std::string_view name) {
  return preset_among("fact", name, Config{}, paper_config());
}

std::unique_ptr<TrainableModel> create(const ModelSpec& spec) {
  const auto config = spec.config.get<Config>();
  validate(config);
  return std::make_unique<Fact>(spec, config);
}

}  // namespace terpsi::fact
