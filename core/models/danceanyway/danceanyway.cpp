#include "core/models/danceanyway/danceanyway.hpp"

#include "core/models/danceanyway/model.hpp"
#include "core/nn/diffusion.hpp"

namespace terpsi::danceanyway TERPSI_BACK_END {

DanceAnyWay::DanceAnyWay(const ModelSpec& model_spec, const Config& config)
    : SeededModel(
          model_spec,
          {bone_layout::encode, bone_layout::decode, model_spec.clock.nominal_fps() / config.window.fps},
          config.window.seed, config.window.cues),
      parts_{config} {
  if (config.beats.enabled) parts_.beats = add<BeatPoses>("beats", config, model_spec);
  parts_.repletion = add<Repletion>("repletion", config, model_spec);
  parts_.trajectory = add<Trajectory>("trajectory", config);
}

std::map<std::string, std::vector<std::string>> DanceAnyWay::row_names() const {
  return {{"beats.audio.cues.styles", names_of(spec().styles)},
          {"repletion.audio.cues.styles", names_of(spec().styles)}};
}

Motion DanceAnyWay::dance(const Conditions& conditions, const Sampling& sampling, Random& random) const {
  const Config& config = parts_.config;
  const double temperature = sampling.temperature.value_or(config.sampling.temperature);
  return continued(
      conditions, config.window.rows, [&](const nn::Tensor& seed, const nn::Accompaniment& accompaniment) {
        const nn::Tensor poses = generate_poses(parts_, seed.slice(2, 3), accompaniment, temperature, random);
        const nn::Tensor roots =
            parts_.trajectory->generate(poses, seed.narrow(2, 0, 3), config.sampling.kept);
        return ops::cat({roots, poses.narrow(1, config.window.seed, config.sampling.kept)}, 2);
      });
}

nn::Tensor generate_poses(const Parts& parts, const nn::Tensor& seed, const nn::Accompaniment& accompaniment,
                          double temperature, Random& random) {
  const Config& config = parts.config;
  const Index batch = seed.size(0);
  const auto slots = BeatSlots::find(accompaniment.cues, config.window);
  Outline outline = outline_of(seed, {}, slots, config.window.rows);
  if (parts.beats) {
    const nn::Tensor noise =
        temperature * nn::normal_noise({batch, config.window.beats, config.beats.noise}, random);
    const nn::Tensor given = slots.pick(outline.poses);
    const nn::Tensor context = parts.beats->context_of(given, slots, accompaniment);
    outline = outline_of(seed, parts.beats->imagine(context, given, slots, noise), slots, config.window.rows);
  }
  const nn::Tensor noise =
      temperature * nn::normal_noise({batch, config.window.rows, config.repletion.noise}, random);
  return parts.repletion->forward(outline, accompaniment, noise).poses;
}

Json preset(std::string_view name) {
  return preset_among("danceanyway", name, Config{}, paper_config());
}

std::unique_ptr<TrainableModel> create(const ModelSpec& spec) {
  const auto config = spec.config.get<Config>();
  validate(config);
  return std::make_unique<DanceAnyWay>(spec, config);
}

}  // namespace terpsi::danceanyway
