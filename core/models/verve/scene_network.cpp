#include "core/models/verve/scene_network.hpp"

#include <cmath>

#include "core/base/watch.hpp"
#include "core/models/verve/noise.hpp"
#include "core/text/words.hpp"

namespace terpsi::verve TERPSI_BACK_END {

using nn::Tensor;

namespace {

constexpr Index kNoiseWaves = 8;
constexpr nn::Window kSceneWindow = {20, 20};
/// A step also says what the nearest frames of its neighbours are, so that steps join smoothly.
constexpr Index kSharedFrames = 2;
constexpr double kTrackVariance = 0.5;

}  // namespace

SceneNetwork::SceneNetwork(const ActorConfig& config, int reading_width, int tracks)
    : config_(config), tracks_(tracks) {
  using Options = nn::Linear::Options;
  const int width = config.width;
  const int text_width = config.text_width;
  word_input_ = add<nn::Linear>("word_input", reading_width, text_width);
  word_layers_ = add<nn::PackedEncoder>("word_layers", text_width, config.heads, config.text_layers);
  guess_ = add<nn::FeedForward>("guess", text_width, text_width);
  guess_output_ = add<nn::Linear>("guess_output", text_width, 2 * kSpans + 1, Options{.gain = 0.1});
  noise_input_ = add<nn::Linear>("noise_input", kNoiseWaves, text_width);
  condition_ = add<nn::FeedForward>("condition", text_width, 2 * text_width);
  modulation_ = add<nn::Linear>("modulation", text_width, 2 * width * config.layers, Options{.gain = 0.1});
  input_ = add<nn::Linear>("input", Scene::kStepFrames * tracks, width);
  cue_input_ = add<nn::Linear>("cue_input", kSceneCueColumns, width, Options{.gain = 0.7});
  distance_bias_ = register_parameter("distance_bias", nn::distance_table(config.heads, kSceneWindow));
  for (int layer = 0; layer < config.layers; ++layer) {
    layers_.push_back(
        {register_parameter(fmt::format("neighbours{}", layer), 0.15 * nn::training_noise({2, width})),
         add<nn::Attention>(fmt::format("own{}", layer), width, width, config.heads),
         add<nn::Attention>(fmt::format("words{}", layer), width, text_width, config.heads),
         add<nn::FeedForward>(fmt::format("feed_forward{}", layer), width, config.hidden)});
  }
  norm_ = add<nn::LayerNorm>("norm", width);
  output_ = add<nn::Linear>("output", width, (Scene::kStepFrames + 2 * kSharedFrames) * tracks,
                            Options{.gain = 0.05});
}

SceneNetwork::Setting SceneNetwork::setting_for(const Reader& reader, const std::vector<Pieces>& texts,
                                                const std::vector<Index>& lengths,
                                                const std::vector<Span>& spans) const {
  const auto text_lengths = lengths_of(texts);
  const auto rows = nn::Packing::rows_for(lengths, text_lengths, Scene::kMostFrames / Scene::kStepFrames + 8);
  const nn::Packing words(text_lengths, rows);
  const nn::Packing steps(lengths, rows);
  Tensor read;
  {
    const ops::NoGradGuard is_frozen;
    read = reader.read(texts, words);
    // So that what is learnt of a word holds for those near it.
    if (is_training()) read = read + config_.word_blur * nn::training_noise(read.sizes());
  }
  read = word_layers_->forward(word_input_->forward(read), words);
  std::vector<Tensor> cues;
  for (std::size_t scene = 0; scene < spans.size(); ++scene)
    cues.push_back(nn::to_tensor(scene_cues(spans[scene], lengths[scene])));
  const Index length = steps.places().size(1);
  Setting setting{steps,
                  cue_input_->forward(steps.pack(ops::cat(cues))),
                  steps.has_neighbour(-1),
                  steps.has_neighbour(1),
                  steps.mask_for(steps) + nn::distance_bias(distance_bias_, kSceneWindow, length, length, 0),
                  steps.mask_for(words),
                  words.means(read),
                  {}};
  for (const Layer& layer : layers_) setting.words.push_back(layer.words->remember(read, 0));
  return setting;
}

Tensor SceneNetwork::denoise(const Tensor& noisy, const Tensor& deviations, const Setting& setting) const {
  const Tensor waves = (0.45 * (deviations.log() + 2.5) * ops::arange(1, kNoiseWaves + 1)).cos();
  const auto modulations =
      modulation_->forward(condition_->forward(setting.gist + noise_input_->forward(waves)))
          .chunk(2 * std::ssize(layers_), 1);
  Tensor hidden =
      input_->forward(noisy * setting.steps.spread((deviations.square() + kTrackVariance).rsqrt())) +
      setting.cues;
  for (std::size_t index = 0; index < layers_.size(); ++index) {
    const Layer& layer = layers_[index];
    hidden = setting.steps.spread(modulations[2 * index])
                 .addcmul(hidden, setting.steps.spread(1 + modulations[2 * index + 1]));
    hidden = layer.own->attend_fully(hidden, hidden.size(1), setting.own_bias);
    hidden = layer.words->attend_freely(hidden, setting.words[index], setting.word_bias);
    hidden = hidden.addcmul(hidden.roll(1, 1) * setting.has_previous, layer.neighbours[0])
                 .addcmul(hidden.roll(-1, 1) * setting.has_next, layer.neighbours[1]);
    hidden = layer.feed_forward->forward(hidden);
  }
  return overlapped(output_->forward(norm_->forward(hidden)), setting);
}

Tensor SceneNetwork::overlapped(const Tensor& outputs, const Setting& setting) const {
  const auto parts = outputs.chunk(4, 2);  // before the step, its two halves, and after it
  const Tensor outer = ops::tensor({0.375F, 0.125F}).repeat_interleave(tracks_);
  const Tensor first = parts[1] + (parts[3].roll(1, 1) - parts[1]) * setting.has_previous * outer;
  const Tensor second = parts[2] + (parts[0].roll(-1, 1) - parts[2]) * setting.has_next * outer.flip(0);
  return ops::cat({first, second}, 2);
}

std::vector<Tensor> SceneNetwork::guesses(const Tensor& gist) const {
  return guess_output_->forward(guess_->forward(gist)).split_with_sizes({kSpans, kSpans, 1}, 1);
}

ActionSketch SceneNetwork::sketch(const Reader& reader, const std::string& text) const {
  const auto guessed = guesses(setting_for(reader, {reader.spell(text)}, {1}, {Span::kFree}).gist);
  ActionSketch sketch{.leaves_legs_free = guessed[2].item<double>() > 0};
  const Tensor chances = guessed[0][0].softmax(0);
  for (Index span = 0; span < kSpans; ++span) {
    sketch.chances[span] = chances[span].item<double>();
    sketch.seconds[span] =
        std::clamp(guessed[1][0][span].exp().item<double>(), 0.5, Scene::kMostFrames / Scene::kFps);
  }
  return sketch;
}

Matrix SceneNetwork::generate(const Reader& reader, const ActionOrder& order, const ActingConfig& acting,
                              Random& random) const {
  const Index length = std::max<Index>(1, nearest_index(order.seconds * Scene::kFps / Scene::kStepFrames));
  // Guidance pushes away from no text, and from the text for the other side.
  std::vector texts = {reader.spell(order.text), reader.spell("")};
  std::vector pushes = {0.0, order.strength * acting.guidance};
  if (const Pieces mirror = reader.spell(mirrored_sentence(order.text)); mirror != texts[0]) {
    texts.push_back(mirror);
    pushes.push_back(order.strength * acting.side_guidance);
  }
  const Index count = std::ssize(texts);
  const Setting setting =
      setting_for(reader, texts, std::vector(count, length), std::vector(count, order.span));
  const auto noise = [&] {
    return normal_noise(length, Scene::kStepFrames * tracks_, acting.temperature, random);
  };
  const double fall = std::pow(acting.least_noise / kMostNoise, 1.0 / std::max(1, acting.steps - 1));
  double deviation = kMostNoise;
  Tensor noisy = deviation * noise();
  Tensor clean;
  for (int step = 0; step < acting.steps; ++step, deviation *= fall) {
    reached("acting", step, acting.steps);
    const Tensor made = setting.steps
                            .unpack(denoise(setting.steps.pack(noisy.repeat({count, 1})),
                                            ops::full({count, 1}, deviation), setting))
                            .view({count, length, -1});
    clean = made[0];
    // What is done is settled under much noise. Later on, guidance would only overdo it.
    const double guided =
        smoothstep(std::log(acting.guided_noise / 3), std::log(acting.guided_noise), std::log(deviation));
    for (Index other = 1; other < count; ++other)
      clean = clean.add(made[0] - made[other], guided * pushes[other]);
    const double kept = std::pow(fall, acting.eta);
    noisy = clean + fall * (kept * (noisy - clean) + std::sqrt(1 - kept * kept) * deviation * noise());
  }
  return nn::to_array(clean.reshape({-1, tracks_})).matrix();
}

}  // namespace terpsi::verve
