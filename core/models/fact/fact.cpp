#include "core/models/fact/fact.hpp"

#include "core/models/fact/model.hpp"
#include "core/motion/layouts/matrix_layout.hpp"

namespace terpsi::fact TERPSI_BACK_END {

Fact::Fact(const ModelSpec& model_spec, const Config& config)
    : SeededModel(
          model_spec,
          {matrix_layout::encode, matrix_layout::decode, model_spec.clock.nominal_fps() / config.window.fps},
          config.window.motion, config.network.cues && config.network.cross_layers > 0),
      config_(config),
      network_(add<Network>("network", config, model_spec.music_columns(), std::ssize(model_spec.styles))) {}

std::map<std::string, std::vector<std::string>> Fact::row_names() const {
  return {{"network.cues.styles", names_of(spec().styles)}};
}

Motion Fact::dance(const Conditions& conditions, const Sampling& sampling, Random& /*random*/) const {
  const int kept = sampling.frames_per_step.value_or(config_.sampling.frames_per_step);
  if (kept < 1 || kept > config_.window.future)
    throw Error("this model predicts {} frames a step, so it cannot keep {}", config_.window.future, kept);
  return continued(
      conditions, config_.window.music, [&](const nn::Tensor& past, const nn::Accompaniment& accompaniment) {
        nn::Tensor rows = network_->predict(past, accompaniment).narrow(1, 0, kept);
        if (!config_.sampling.projects) return rows;
        const Motion poses = matrix_layout::decode(nn::to_array(rows[0]).matrix(), config_.window.fps);
        return nn::to_tensor(matrix_layout::encode(poses)).unsqueeze(0);
      });
}

Json preset(std::string_view name) {
  return preset_among("fact", name, Config{}, paper_config());
}

std::unique_ptr<TrainableModel> create(const ModelSpec& spec) {
  const auto config = spec.config.get<Config>();
  validate(config);
  return std::make_unique<Fact>(spec, config);
}

}  // namespace terpsi::fact
