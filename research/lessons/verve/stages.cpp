#include "core/models/verve/model.hpp"
#include "core/nn/motion_layout.hpp"
#include "research/corpus/scenes.hpp"
#include "research/corpus/step_lessons.hpp"
#include "research/lessons/by_split.hpp"
#include "research/lessons/stage.hpp"

namespace terpsi::verve {

namespace {

using Samplers = BySplit<ExampleSampler>;

std::vector<Motion> draw_motions(const ExampleSampler& sampler, int count, Index frames, Random& random) {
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

/// Half of the texts have some words swapped for any others, so that the reader learns all of its pieces.
std::vector<Pieces> draw_texts(const SceneSampler& scenes, const Reader& reader, int count, double swapped,
                               Random& random) {
  std::vector<Pieces> texts(count);
  for (Pieces& text : texts) {
    text = reader.spell(scenes.sample(random).text);
    const double share = random.chance(0.5) ? swapped : 0;
    for (int& piece : std::span(text).subspan(1, text.size() - 2)) {
      if (random.chance(share)) piece = random.below(reader.pieces().size());
    }
  }
  return texts;
}

}  // namespace

void StoredCodec::set(const StepCodec& codec) {
  // Rounded as in a model file, so that the network learns the very codec that it will be stored with.
  for (std::size_t index = 0; index < arrays_.size(); ++index)
    arrays_[index].copy_(nn::to_tensor(codec.*kCodecArrays[index].second).to(torch::kHalf).to(torch::kFloat));
}

std::vector<nn::Stage> TextBranch::stages(const Corpus& corpus) const {
  const auto training = std::make_shared<SceneSampler>(corpus, /*held_out=*/false, config_.scenes);
  const auto held_out = std::make_shared<SceneSampler>(corpus, /*held_out=*/true, config_.scenes);
  if (training->empty()) throw Error("the corpus has no captioned motion to train on");
  nn::Stage reading{.name = "reader", .orthogonal = true};
  if (config_.reader.is_distilled && !config_.reader.teacher.empty()) {
    reading.schedule = config_.reader.schedule;
    reading.begin = [=, this](Random& random) {
      modules_.reader->start_from_teacher(
          draw_texts(*training, *modules_.reader, 60 * config_.reader.batch, 0, random));
    };
    reading.losses = [=, this](Split split, Random& random) -> nn::Losses {
      const SceneSampler& scenes = split == Split::kTraining ? *training : *held_out;
      if (scenes.empty()) return {};
      return modules_.reader->losses(draw_texts(scenes, *modules_.reader, config_.reader.batch, 0.3, random));
    };
  }
  const auto acting = [=, this](Split split, Random& random) -> nn::Losses {
    const SceneSampler& sampler = split == Split::kTraining ? *training : *held_out;
    if (sampler.empty()) return {};
    std::vector<Scene> scenes(config_.actor.batch);
    for (Scene& scene : scenes) scene = sampler.sample(random);
    return modules_.network->losses(*modules_.reader, modules_.codec->get(), scenes, random);
  };
  return {reading,
          {.name = "actor", .schedule = config_.actor.schedule, .losses = acting, .orthogonal = true}};
}

std::vector<nn::Stage> Verve::stages(const Corpus& corpus) {
  if (!spec().words.empty() && spec().words != vocabulary_of(corpus))
    throw Error("the corpus has other words than the model");
  Augmentation augmentation = config_.augmentation;
  if (spec().words.empty() || text_branch_) augmentation.prompted = 0;
  const Samplers dances(corpus, augmentation, /*with_untimed=*/false);
  if (dances[Split::kTraining].empty()) throw Error("the corpus has no dance to train on");
  const Samplers any_motion(corpus, config_.augmentation, /*with_untimed=*/true);
  const Index frames = config_.codec.frames;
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

}  // namespace terpsi::verve
