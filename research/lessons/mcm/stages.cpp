#include "core/models/mcm/model.hpp"
#include "core/plan/pseudo_captions.hpp"
#include "research/lessons/stage.hpp"
#include "research/libtorch/state.hpp"

namespace terpsi::mcm {

using nn::Tensor;

namespace {

/// [rows, 2]. The cases are those of generation: going on from a start, filling a gap, and keeping a part.
Tensor draw_given(const WindowConfig& window, Random& random) {
  const Index rows = window.rows();
  Tensor given = torch::zeros({rows, 2});
  if (!random.chance(window.given)) return given;
  const Index first = random.chance(0.92) ? 1 + random.below(rows / 4 + 1) : 0;
  given.slice(0, 0, first).fill_(1);
  if (random.chance(0.4)) given.slice(0, first + 1 + random.below(rows - first)).fill_(1);
  if (random.chance(0.2)) given.select(1, random.below(2)).fill_(1);
  return given;
}

/// Draws batches for one stage, and scores the network on them.
class Lessons {
 public:
  Lessons(const Networks& networks, const Corpus& corpus, const StageConfig& stage, bool with_sound)
      : networks_(&networks),
        batch_(stage.batch),
        with_sound_(with_sound),
        training_(corpus, Split::kTraining, stage.augmentation, /*with_untimed=*/false),
        held_out_(corpus, Split::kHeldOut, stage.augmentation, /*with_untimed=*/false) {
    if (training_.empty()) throw Error("the corpus has no dance or speech to train on");
  }

  void fit_normalisation(Random& random) const {
    std::vector<Example> examples(100);
    networks_->main->fit_normalisation(draw(training_, examples, random));
  }

  nn::Losses operator()(Split split, Random& random) const {
    const ExampleSampler& sampler = split == Split::kTraining ? training_ : held_out_;
    if (sampler.empty()) return {};
    const Denoiser& main = *networks_->main;
    const Config& config = networks_->config;
    for (const Tensor& parameter : main.parameters()) parameter.set_requires_grad(!with_sound_);
    if (with_sound_ && !networks_->control->has_begun()) networks_->control->begin(main);

    std::vector<Example> examples(batch_);
    const Tensor features = draw(sampler, examples, random);
    const Scriptwriter::Reading reading{.blank = config.text.blank, .vague = 0.2};
    std::vector<Scriptwriter::Excerpt> excerpts;
    std::vector<Tensor> masks;
    for (const Example& example : examples) {
      excerpts.push_back(
          {&example.conditions, 0, split == Split::kTraining ? reading : Scriptwriter::Reading{}});
      masks.push_back(draw_given(config.window, random));
    }
    const Script script = networks_->writer.write(excerpts, random);
    const Tensor given = torch::stack(masks);
    // Spread evenly over the batch, which steadies the gradient.
    const Tensor steps =
        ((torch::arange(batch_, torch::kDouble) + random.uniform()) / batch_ * config.network.diffusion_steps)
            .to(torch::kLong);
    const Tensor clean = main.normalised(features);
    const Tensor noisy = networks_->diffusion.noised(clean, torch::randn_like(clean), steps);
    const Query query{torch::where(main.given_columns(given), clean, noisy), given, steps, &script};
    return losses_of(with_sound_ ? networks_->control->predict(main, query) : main.finish(main.enter(query)),
                     features);
  }

 private:
  /// Fills `examples`, and returns their features.
  Tensor draw(const ExampleSampler& sampler, std::vector<Example>& examples, Random& random) const {
    std::vector<Tensor> features;
    for (Example& example : examples) {
      example = sampler.sample(networks_->config.window.frames, random);
      features.push_back(networks_->features_of(example.motion));
    }
    return torch::stack(features);
  }

  [[nodiscard]] nn::Losses losses_of(const Tensor& predicted, const Tensor& features) const {
    const Denoiser& main = *networks_->main;
    const Config& config = networks_->config;
    const Tensor feature_error = torch::mse_loss(predicted, main.normalised(features));
    nn::Losses losses{feature_error, {{"feature_error", feature_error.item<double>()}}};
    if (!main.layout().is_staged()) return losses;
    const Tensor made = main.restored(predicted);
    const auto joints = main.layout().joints_of(made, config.window.thinning);
    const auto truth = main.layout().joints_of(features, config.window.thinning);
    const Tensor heading_miss = made.slice(2, 0, 2) - features.slice(2, 0, 2);  // its cosine and sine
    losses.total = feature_error + config.loss.heading_weight * heading_miss.square().mean() +
                   config.loss.turning_weight * heading_miss.diff(1, 1).square().mean() +
                   config.loss.position_weight * torch::mse_loss(joints.places, truth.places) +
                   config.loss.velocity_weight * torch::mse_loss(joints.steps, truth.steps);
    losses.figures.merge(nn::joint_figures(joints, truth));
    return losses;
  }

  const Networks* networks_;
  int batch_;
  bool with_sound_;
  ExampleSampler training_, held_out_;
};

}  // namespace

void Denoiser::fit_normalisation(const Tensor& features) {
  const auto [mean, scale] = layout_.normalisation_of(features);
  mean_.copy_(mean);
  scale_.copy_(scale);
}

void Control::begin(const Denoiser& main) {
  if (tuned_) {
    nn::copy_state(main, *tuned_);
  } else {
    nn::copy_state(main.backbone(), *backbone_);
  }
  has_begun_.fill_(1);
}

std::vector<nn::Stage> Mcm::stages(const Corpus& corpus) {
  if (!reads_music_of(corpus) || spec().words != with_pseudo_words(vocabulary_of(corpus), corpus.styles))
    throw Error("the corpus has other words or music features than the model");
  const Config& config = networks_.config;
  const Lessons of_text(networks_, corpus, config.main, /*with_sound=*/false);
  const Lessons of_sound(networks_, corpus, config.control, /*with_sound=*/true);
  const auto normalise = [of_text](Random& random) { of_text.fit_normalisation(random); };
  return {{"main", config.main.schedule, normalise, of_text, {}, config.main.orthogonal},
          {"control", config.control.schedule, {}, of_sound, {}, config.control.orthogonal}};
}

}  // namespace terpsi::mcm
