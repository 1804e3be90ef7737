#include "terpsi/models/verve/verve.hpp"

#include "../by_split.hpp"
#include "network.hpp"
#include "stored_codec.hpp"
#include "terpsi/base/text.hpp"
#include "terpsi/nn/motion_layout.hpp"
#include "text_branch.hpp"

namespace terpsi::verve {
namespace {

using Samplers = BySplit<ExampleSampler>;

std::vector<Motion> draw_motions(const ExampleSampler& sampler, int count, long frames, Random& random) {
  std::vector<Motion> motions(count);
  for (Motion& motion : motions) motion = sampler.sample(frames, random).motion;
  return motions;
}

/// The codec's joint error and the speed that it keeps, under `prefix`.
void measure_codec(const StepCodec& codec, const std::vector<Motion>& motions, const std::string& prefix,
                   std::map<std::string, double>& figures) {
  const nn::MotionLayout layout("stage");
  std::vector<nn::Tensor> made;
  std::vector<nn::Tensor> truth;
  for (const Motion& motion : motions) {
    made.push_back(nn::to_tensor(layout.features_of(through_steps(codec, motion))));
    truth.push_back(nn::to_tensor(layout.features_of(motion)).slice(0, codec.frames()));
  }
  for (const auto& [name, value] :
       nn::joint_figures(layout.joints_of(torch::stack(made)), layout.joints_of(torch::stack(truth))))
    figures[prefix + name] = value;
}

class Verve : public TrainableModel {
 public:
  Verve(const ModelSpec& model_spec, const Config& config)
      : TrainableModel(model_spec),
        config_(config),
        codec_(add<StoredCodec>("codec", config.codec)),
        network_(
            add<Network>("network", config, static_cast<int>(model_spec.styles.size()),
                         model_spec.word_pieces.empty() ? static_cast<int>(model_spec.words.size()) : 0)) {
    if (model_spec.word_pieces.empty()) return;
    const auto reader = add<Reader>("reader", config.reader, model_spec.word_pieces);
    const int tracks = static_cast<int>(StepCodec::kRootTracks) + config.codec.pose_components;
    text_branch_.emplace(
        spec(), config,
        TextBranch::Modules{codec_, reader,
                            add<SceneNetwork>("actor", config.actor, reader->width(), tracks)});
  }

  [[nodiscard]] Abilities abilities() const override {
    if (spec().words.empty()) return {{"music", "style"}, {"motion"}};
    if (text_branch_) return {{"music", "style", "text"}, {"motion"}, config_.reader.most_pieces, true};
    return {{"music", "style", "text"}, {"motion"}, config_.network.text_words};
  }

  [[nodiscard]] const Actor* actor() const override { return text_branch_ ? &*text_branch_ : nullptr; }

  [[nodiscard]] std::map<std::string, std::vector<std::string>> row_names() const override {
    auto styles = names_of(spec().styles);
    styles.insert(styles.begin(), "");
    return {{"network.style_embedding", styles}, {"network.text_encoder.embedding", word_rows()}};
  }

  [[nodiscard]] bool dances_step_by_step() const override { return true; }
  [[nodiscard]] const nn::Module& stepping_part() const override { return *network_; }
  [[nodiscard]] int format_version() const override { return text_branch_ ? 7 : 6; }

  [[nodiscard]] Motion dance(const Conditions& conditions, const Sampling& sampling,
                             Random& random) const override {
    if (text_branch_ && !conditions.directions.empty()) {
      Conditions wordless = conditions;
      wordless.directions.clear();
      Motion motion = dance(wordless, sampling, random);
      for (const Direction& direction : conditions.directions)
        text_branch_->direct(motion, direction, sampling, random);
      return motion;
    }
    const torch::InferenceMode inference;
    SamplingConfig chosen = config_.sampling;
    chosen.temperature = sampling.temperature.value_or(chosen.temperature);
    chosen.text_temperature = sampling.temperature.value_or(chosen.text_temperature);
    chosen.text_guidance = sampling.guidance.value_or(chosen.text_guidance);
    chosen.steps = sampling.steps.value_or(chosen.steps);
    const StepCodec codec = codec_->get();
    Motion motion =
        codec.motion_of(network_->generate(codec, conditions, chosen, random), spec().clock.nominal_fps());
    motion.poses.resize(conditions.frames());
    return motion;
  }

  std::vector<nn::Stage> stages(const Corpus& corpus) override {
    if (!spec().words.empty() && spec().words != vocabulary_of(corpus))
      throw Error("the corpus has other words than the model");
    Augmentation augmentation = config_.augmentation;
    if (spec().words.empty() || text_branch_) augmentation.prompted = 0;
    const Samplers dances(corpus, augmentation, /*with_untimed=*/false);
    if (dances[Split::kTraining].empty()) throw Error("the corpus has no dance to train on");
    const Samplers any_motion(corpus, config_.augmentation, /*with_untimed=*/true);
    const long frames = config_.codec.frames;
    const auto fit = [=, this](Random& random) {
      const CodecConfig& codec = config_.codec;
      codec_->set(
          StepCodec::fit(draw_motions(any_motion[Split::kTraining], codec.examples, 16 * frames, random),
                         frames, codec.pose_components, codec.code_width));
    };
    const auto accuracy = [=, this] {
      std::map<std::string, double> figures;
      Random random(0);
      for (const auto& [split, prefix] :
           {std::pair(Split::kTraining, ""), std::pair(Split::kHeldOut, "held_out_")}) {
        if (any_motion[split].empty()) continue;
        const int count = std::min(200, config_.codec.examples);
        measure_codec(codec_->get(), draw_motions(any_motion[split], count, 16 * frames, random), prefix,
                      figures);
      }
      return figures;
    };
    const auto prediction = [=, this](Split split, Random& random) -> nn::Losses {
      if (dances[split].empty()) return {};
      std::vector<Example> examples(config_.network.batch);
      for (Example& example : examples)
        example = dances[split].sample((config_.network.example_steps + 1) * frames, random);
      return network_->losses(codec_->get(), examples, random);
    };
    std::vector<nn::Stage> stages = {
        {"codec", {}, fit, {}, accuracy},
        {.name = "network", .schedule = config_.network.schedule, .losses = prediction, .orthogonal = true}};
    if (text_branch_) std::ranges::copy(text_branch_->stages(corpus), std::back_inserter(stages));
    return stages;
  }

 private:
  Config config_;
  std::shared_ptr<StoredCodec> codec_;
  std::shared_ptr<Network> network_;
  std::optional<TextBranch> text_branch_;
};

}  // namespace

Json preset(std::string_view name) {
  if (name != "small")
    throw Error("verve follows no paper, so it has only the preset 'small', not '{}'", excerpt(name));
  return Config{};
}

std::unique_ptr<TrainableModel> create(const ModelSpec& spec) {
  const auto config = spec.config.get<Config>();
  validate(config);
  return std::make_unique<Verve>(spec, config);
}

ModelSpec fit_to(ModelSpec spec, const Corpus& corpus) {
  constexpr int kPhrasesPerStyle = 200;
  for (int style = 0; style < std::ssize(spec.styles); ++style)
    spec.styles[style].phrases = measure_phrases(corpus, style, kPhrasesPerStyle);
  fit_reader(spec);
  return spec;
}

}  // namespace terpsi::verve
