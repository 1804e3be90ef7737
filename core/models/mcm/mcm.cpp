#include "core/models/mcm/mcm.hpp"

#include <algorithm>

#include "core/models/mcm/model.hpp"
#include "core/plan/pseudo_captions.hpp"

namespace terpsi::mcm TERPSI_BACK_END {
namespace {

std::shared_ptr<const nn::ClipText> clip_for(const TextConfig& config) {
  if (config.clip.empty()) return nullptr;
  return std::make_shared<nn::ClipText>(nn::kClip.folder_for(config.clip));
}

}  // namespace

Mcm::Mcm(const ModelSpec& model_spec, const Config& config)
    : TrainableModel(model_spec),
      networks_{config, Scriptwriter(model_spec, config.window),
                nn::Diffusion(config.network.diffusion_steps)} {
  const TextSource source{static_cast<int>(model_spec.words.size()), clip_for(config.text)};
  networks_.main = add<Denoiser>("main", config, source);
  networks_.control = add<Control>("control", config, source, networks_.writer.sound_columns());
}

Abilities Mcm::abilities() const {
  const TextConfig& text = networks_.config.text;
  Abilities abilities{{"text", "motion"}, {"motion"}, text.words, !text.clip.empty()};
  const auto speeches = std::ranges::count(spec().styles, kSpeechStyle, &Style::name);
  if (speeches < std::ssize(spec().styles))
    abilities.takes.insert(abilities.takes.begin(), {"music", "style"});
  if (speeches > 0) abilities.takes.emplace_back("speech");
  return abilities;
}

std::map<std::string, std::vector<std::string>> Mcm::row_names() const {
  return {{"main.text.embedding", word_rows()}, {"control.tuned.text.embedding", word_rows()}};
}

Motion Mcm::dance(const Conditions& conditions, const Sampling& sampling, Random& random) const {
  SamplingConfig chosen = networks_.config.sampling;
  chosen.temperature = sampling.temperature.value_or(chosen.temperature);
  chosen.steps = sampling.steps.value_or(chosen.steps);
  chosen.eta = sampling.eta.value_or(chosen.eta);
  chosen.text_guidance = sampling.guidance.value_or(chosen.text_guidance);
  return generate(networks_, conditions, chosen, spec().clock.nominal_fps(), random);
}

Json preset(std::string_view name) {
  return preset_among("mcm", name, Config{}, paper_config());
}

std::unique_ptr<TrainableModel> create(const ModelSpec& spec) {
  const auto config = spec.config.get<Config>();
  validate(config);
  ModelSpec with_captions = spec;
  with_captions.words = with_pseudo_words(spec.words, names_of(spec.styles));
  return std::make_unique<Mcm>(with_captions, config);
}

}  // namespace terpsi::mcm
