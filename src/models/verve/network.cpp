#include "network.hpp"

#include <cmath>

namespace terpsi::verve {

using nn::Tensor;

namespace {

// Rows that are seen seldom have to learn faster than the layers do.
constexpr double kStyleScale = 3;
constexpr long kHeightTrack = 3;

/// [lessons, rows, columns].
Tensor stacked(const std::vector<StepLesson>& lessons, Matrix StepLesson::*member) {
  std::vector<Tensor> parts;
  parts.reserve(lessons.size());
  for (const StepLesson& lesson : lessons) parts.push_back(nn::to_tensor(lesson.*member));
  return torch::stack(parts);
}

}  // namespace

Tensor code_sizes(const StepCodec& codec) {
  // The finest curves also make up for the coarser ones' errors, so in use none is as small as the fit finds
  // it.
  constexpr double kLeastSize = 0.27;
  return nn::to_tensor(codec.slots).select(1, 1).clamp_min(kLeastSize).contiguous();
}

Network::Network(const Config& config, int styles, int words) : config_(config.network) {
  const StepCodec shape =
      StepCodec::blank(config.codec.frames, config.codec.pose_components, config.codec.code_width);
  const int width = config_.width;
  const int code_width = config.codec.code_width;
  const auto past_columns = static_cast<int>(StepTrail::history_columns(shape) + kStepTimeColumns + 1);
  history_input_ = add<nn::Linear>("history_input", past_columns, config_.memory_width);
  memory_ = add<nn::Transformer>(
      "memory", nn::TransformerShape{config_.memory_width, config_.heads, 2 * config_.memory_width,
                                     config_.memory_layers, nn::Window{config_.memory_window, 0}});
  recall_input_ = add<nn::Linear>("recall_input", past_columns + config_.memory_width, width);
  cue_input_ = add<nn::Linear>("cue_input", kStepCueColumns, width, nn::Linear::Options{.gain = 0.8});
  style_embedding_ =
      register_parameter("style_embedding", 0.3 / kStyleScale * torch::randn({styles + 1, width}));
  trunk_ = add<LayerStack>("trunk", width, config_.hidden, config_.trunk_layers);
  norm_ = add<nn::LayerNorm>("norm", width);
  output_ = add<nn::Linear>("output", width, code_width + StepTrail::kEchoes + 1,
                            nn::Linear::Options{.gain = 0.05});
  mean_input_ = add<nn::Linear>("mean_input", code_width, width, nn::Linear::Options{.gain = 0.5});
  flow_ = add<Flow>("flow", config_, code_width);
  if (words == 0) return;
  text_encoder_ = add<nn::TextEncoder>(
      "text_encoder", words, config_.text_words,
      nn::TransformerShape{config_.text_width, config_.heads, 2 * config_.text_width, 1});
  text_input_ = add<nn::Linear>("text_input", config_.text_width, width);
  direction_input_ =
      add<nn::Linear>("direction_input", Direction::kCueColumns, width, nn::Linear::Options{.gain = 0.6});
  sketch_ = add<LayerStack>("sketch", width, width, 1);
  sketch_output_ = add<nn::Linear>("sketch_output", width, shape.tracks() - kHeightTrack,
                                   nn::Linear::Options{.gain = 0.05});
}

Tensor Network::recall(const Tensor& history, const Tensor& cues, const Tensor& slips,
                       nn::Transformer::State& state) const {
  const Tensor past = torch::cat({history, cues.narrow(2, 0, kStepTimeColumns), 8 * slips}, 2);
  return recall_input_->forward(
      torch::cat({past, memory_->forward(history_input_->forward(past), state)}, 2));
}

Tensor Network::embed_cues(const Tensor& cues, const Tensor& styles) const {
  return cue_input_->forward(cues).add(torch::embedding(style_embedding_, styles + 1), kStyleScale);
}

Tensor Network::read(const std::vector<std::vector<int>>& texts) const {
  if (!text_encoder_) throw Error("the model takes no text");
  return text_input_->forward(text_encoder_->forward(texts).summary);
}

Tensor Network::sketch(const Tensor& texts, const Tensor& direction_cues) const {
  return sketch_->forward(texts + direction_input_->forward(direction_cues));
}

Network::Forecast Network::forecast(const Tensor& input, const Tensor& echoes) const {
  constexpr double kEchoScale = 0.2;
  constexpr double kLeastScale = 0.03;
  const long code_width = echoes.size(-1);
  const Tensor hidden = norm_->forward(trunk_->forward(input));
  const auto parts = output_->forward(hidden).split_with_sizes({code_width, StepTrail::kEchoes, 1}, -1);
  const Tensor repeated = torch::matmul(parts[1].unsqueeze(-2), echoes).squeeze(-2);
  return {parts[0].add(repeated, kEchoScale), ((0.5 * parts[2]).clamp_max(3).exp() + kLeastScale).log(),
          hidden};
}

Tensor Network::context_of(const Tensor& hidden, const Tensor& mean) const {
  return hidden + mean_input_->forward(mean);
}

Network::Script Network::script_of(const std::vector<Example>& examples, long frames, Random& random) const {
  std::vector<std::vector<int>> texts;
  std::vector<std::int64_t> rows;
  std::vector<std::int64_t> owners;
  std::vector<float> cues;
  long row = 0;
  for (const Example& example : examples) {
    const Direction* last = nullptr;
    for (long first = frames; first + frames <= example.motion.frames(); first += frames, ++row) {
      const long middle = first + frames / 2;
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
  const long batch = std::ssize(lessons);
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
