// The losses of the network that dances.
#include "core/models/verve/network.hpp"
#include "research/corpus/step_lessons.hpp"
#include "research/lessons/stage.hpp"

namespace terpsi::verve {

using nn::Tensor;

namespace {

/// [lessons, rows, columns].
Tensor stacked(const std::vector<StepLesson>& lessons, Matrix StepLesson::*member) {
  std::vector<Tensor> parts;
  parts.reserve(lessons.size());
  for (const StepLesson& lesson : lessons) parts.push_back(nn::to_tensor(lesson.*member));
  return torch::stack(parts);
}

}  // namespace

Tensor Flow::losses(const Tensor& remainder, const Tensor& context, const Tensor& sizes) const {
  auto shape = remainder.sizes().vec();
  const Tensor noise = torch::randn(shape);
  shape.back() = 1;
  const Tensor times = torch::rand(shape);
  const Tensor angles = angles_at(times, sizes);
  const Tensor of_noise = angles.cos();
  const Tensor of_value = angles.sin();
  const Tensor misses = velocity(of_noise * noise + of_value * remainder, context + embedded(times)) -
                        (of_noise * remainder - of_value * noise);
  const Tensor weights = sizes * sizes.sqrt();
  return torch::matmul(misses * misses, weights / weights.sum());
}

Network::Script Network::script_of(const std::vector<Example>& examples, Index frames, Random& random) const {
  std::vector<std::vector<int>> texts;
  std::vector<std::int64_t> rows;
  std::vector<std::int64_t> owners;
  std::vector<float> cues;
  Index row = 0;
  for (const Example& example : examples) {
    const Direction* last = nullptr;
    for (Index first = frames; first + frames <= example.motion.frames(); first += frames, ++row) {
      const Index middle = first + frames / 2;
      const Direction* direction = direction_at(example.conditions, middle);
      if (direction == nullptr) continue;
      if (direction != std::exchange(last, direction))
        texts.push_back(is_training() && random.chance(config_.blank_text) ? std::vector<int>()
                                                                           : direction->words);
      rows.push_back(row);
      owners.push_back(std::ssize(texts) - 1);
      const RowVector own = direction->cues_at(static_cast<double>(middle));
      cues.insert(cues.end(), own.data(), own.data() + own.size());
    }
  }
  if (rows.empty()) return {};
  return {torch::tensor(rows), sketch(read(texts).index_select(0, torch::tensor(owners)),
                                      torch::tensor(cues).view({-1, Direction::kCueColumns}))};
}

nn::Losses Network::losses(const StepCodec& codec, const std::vector<Example>& examples,
                           Random& random) const {
  constexpr double kScaleWeight = 0.15;
  constexpr double kMeanWeight = 0.6;
  const LessonOptions options{is_training() ? config_.slip : 0, is_training() ? config_.dropout : 0,
                              config_.blur};
  std::vector<StepLesson> lessons;
  std::vector<std::int64_t> styles;
  std::vector<float> slips;
  for (const Example& example : examples) {
    const StepLesson& lesson = lessons.emplace_back(lesson_from(codec, example, options, random));
    styles.insert(styles.end(), lesson.styles.begin(), lesson.styles.end());
    slips.resize(styles.size(), lesson.slip);
  }
  const Index batch = std::ssize(lessons);
  const Tensor cues = stacked(lessons, &StepLesson::cues);
  const Tensor codes = stacked(lessons, &StepLesson::codes).flatten(0, 1);
  nn::Transformer::State state;
  Tensor input =
      recall(stacked(lessons, &StepLesson::history), cues, torch::tensor(slips).view({batch, -1, 1}), state)
          .flatten(0, 1) +
      embed_cues(cues.flatten(0, 1), torch::tensor(styles));
  nn::Losses result{torch::zeros({}), {}};
  Tensor is_directed = torch::zeros({codes.size(0)});
  if (const Script script = script_of(examples, codec.frames(), random); script.rows.defined()) {
    input = input.index_add(0, script.rows, script.sketch);
    is_directed.index_fill_(0, script.rows, 1);
    // The steps so far give an action away, so words would be learnt slowly unless they alone had to tell it.
    const Tensor poses = stacked(lessons, &StepLesson::poses).flatten(0, 1).index_select(0, script.rows);
    const Tensor centred =
        poses.slice(1, kHeightTrack) -
        StepCodec::kRootWeight * 0.85 * (torch::arange(kHeightTrack, codec.tracks()) == kHeightTrack);
    result.total = (sketch_output_->forward(script.sketch) - centred).square().mean(1).sum() *
                   (8.0 / static_cast<double>(codes.size(0)));
  }
  const auto [mean, log_scale, hidden] = forecast(
      input, stacked(lessons, &StepLesson::echoes).view({codes.size(0), StepTrail::kEchoes, codes.size(1)}));

  const Tensor sizes = code_sizes(codec);
  const Tensor scale = log_scale.detach().exp();
  const Tensor misses = codes - mean;
  const Tensor squared_miss = (misses * misses).mean(1);
  const Tensor remainder = misses.detach() / sizes;
  // The scale is fitted as a Laplace distribution's, which a rare large step does not throw.
  const Tensor scale_loss = (remainder * remainder).mean(1, true).sqrt() * (-log_scale).exp() + log_scale;
  const Tensor flow_loss =
      flow_->losses((remainder / scale).clamp(-8, 8), context_of(hidden, mean.detach()), sizes);
  // Over the scale, so that holds and small steps are learnt as exactly as they are seen.
  result.total = result.total + kMeanWeight * (squared_miss / scale.squeeze(1).clamp_min(0.15)).mean() +
                 kScaleWeight * scale_loss.mean() + flow_loss.mean();

  const auto mean_over = [](const Tensor& values, const Tensor& chosen) {
    return (values.detach().dot(chosen) / chosen.sum().clamp_min(1)).item<double>();
  };
  const Tensor is_danced = 1 - is_directed;
  result.figures = {{"unexpected_share", mean_over(squared_miss, is_danced) /
                                             (mean_over((codes * codes).mean(1), is_danced) + 1e-9)},
                    {"flow_loss", mean_over(flow_loss, is_danced)}};
  if (text_encoder_) result.figures["text_miss"] = mean_over(squared_miss, is_directed);
  return result;
}

}  // namespace terpsi::verve
