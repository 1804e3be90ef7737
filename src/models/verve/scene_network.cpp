#include "scene_network.hpp"

#include <cmath>

#include "noise.hpp"
#include "terpsi/base/watch.hpp"
#include "terpsi/corpus/words.hpp"

namespace terpsi::verve {

using nn::Tensor;

namespace {

constexpr long kSpans = kSpanNames.size();
constexpr long kNoiseWaves = 8;
constexpr nn::Window kSceneWindow = {20, 20};
/// A step also says what the nearest frames of its neighbours are, so that steps join smoothly.
constexpr long kSharedFrames = 2;
/// The noise under which nothing of a scene can be seen. A held pose shows through much, being in every
/// frame.
constexpr double kMostNoise = 70;
constexpr double kTrackVariance = 0.5;

/// People put in words of their own, which must not throw the rest.
Pieces with_stray_piece(Pieces text, int pieces, Random& random) {
  text.insert(text.begin() + 1 + random.below(std::ssize(text) - 1), random.below(pieces));
  return text;
}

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
        {register_parameter(fmt::format("neighbours{}", layer), 0.15 * torch::randn({2, width})),
         add<nn::Attention>(fmt::format("own{}", layer), width, width, config.heads),
         add<nn::Attention>(fmt::format("words{}", layer), width, text_width, config.heads),
         add<nn::FeedForward>(fmt::format("feed_forward{}", layer), width, config.hidden)});
  }
  norm_ = add<nn::LayerNorm>("norm", width);
  output_ = add<nn::Linear>("output", width, (Scene::kStepFrames + 2 * kSharedFrames) * tracks,
                            Options{.gain = 0.05});
}

SceneNetwork::Setting SceneNetwork::setting_for(const Reader& reader, const std::vector<Pieces>& texts,
                                                const std::vector<long>& lengths,
                                                const std::vector<Span>& spans) const {
  const auto text_lengths = lengths_of(texts);
  const auto rows = nn::Packing::rows_for(lengths, text_lengths, Scene::kMostFrames / Scene::kStepFrames + 8);
  const nn::Packing words(text_lengths, rows);
  const nn::Packing steps(lengths, rows);
  Tensor read;
  {
    const torch::NoGradGuard is_frozen;
    read = reader.read(texts, words);
    // So that what is learnt of a word holds for those near it.
    if (is_training()) read = read + config_.word_blur * torch::randn(read.sizes());
  }
  read = word_layers_->forward(word_input_->forward(read), words);
  std::vector<Tensor> cues;
  for (std::size_t scene = 0; scene < spans.size(); ++scene)
    cues.push_back(nn::to_tensor(scene_cues(spans[scene], lengths[scene])));
  const long length = steps.places().size(1);
  Setting setting{steps,
                  cue_input_->forward(steps.pack(torch::cat(cues))),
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
  const Tensor waves = torch::cos(0.45 * (deviations.log() + 2.5) * torch::arange(1, kNoiseWaves + 1));
  const auto modulations =
      modulation_->forward(condition_->forward(setting.gist + noise_input_->forward(waves)))
          .chunk(2 * std::ssize(layers_), 1);
  Tensor hidden =
      input_->forward(noisy * setting.steps.spread((deviations.square() + kTrackVariance).rsqrt())) +
      setting.cues;
  for (std::size_t index = 0; index < layers_.size(); ++index) {
    const Layer& layer = layers_[index];
    hidden = torch::addcmul(setting.steps.spread(modulations[2 * index]), hidden,
                            setting.steps.spread(1 + modulations[2 * index + 1]));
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
  const Tensor outer = torch::tensor({0.375F, 0.125F}).repeat_interleave(tracks_);
  const Tensor first = parts[1] + (parts[3].roll(1, 1) - parts[1]) * setting.has_previous * outer;
  const Tensor second = parts[2] + (parts[0].roll(-1, 1) - parts[2]) * setting.has_next * outer.flip(0);
  return torch::cat({first, second}, 2);
}

std::vector<Tensor> SceneNetwork::guesses(const Tensor& gist) const {
  return guess_output_->forward(guess_->forward(gist)).split_with_sizes({kSpans, kSpans, 1}, 1);
}

Tensor SceneNetwork::guessing_losses(const Tensor& gist, const std::vector<Scene>& scenes) const {
  std::vector<std::int64_t> spans;
  std::vector<float> seconds;
  std::vector<float> free_legs;
  for (const Scene& scene : scenes) {
    spans.push_back(static_cast<std::int64_t>(scene.span));
    seconds.push_back(static_cast<float>(scene.motion.seconds()));
    free_legs.push_back(scene.leaves_legs_free ? 1 : -1);
  }
  const auto guessed = guesses(gist);
  const Tensor own = torch::one_hot(torch::tensor(spans), kSpans).to(torch::kFloat);
  const Tensor time_miss = (guessed[1] * own).sum(1) - torch::tensor(seconds).log();
  return -(guessed[0].log_softmax(1) * own).sum(1) + 2 * time_miss.square() +
         torch::softplus(-guessed[2].squeeze(1) * torch::tensor(free_legs));
}

nn::Losses SceneNetwork::losses(const Reader& reader, const StepCodec& codec,
                                const std::vector<Scene>& scenes, Random& random) const {
  constexpr double kSpeedWeight = 3;
  constexpr double kRootWeight = 0.12;
  constexpr double kDriftWeight = 0.2;
  constexpr double kGuessWeight = 0.04;
  std::vector<Pieces> texts;
  std::vector<long> lengths;
  std::vector<Span> spans;
  std::vector<Tensor> tracks;
  std::vector<float> has_text;
  for (const Scene& scene : scenes) {
    const bool is_blank = is_training() && random.chance(config_.blank_text);
    texts.push_back(reader.spell(is_blank ? "" : scene.text));
    if (is_training() && !is_blank && random.chance(config_.stray_words))
      texts.back() = with_stray_piece(texts.back(), reader.pieces().size(), random);
    has_text.push_back(is_blank ? 0 : 1);
    lengths.push_back(scene.motion.frames() / Scene::kStepFrames);
    spans.push_back(scene.span);
    tracks.push_back(nn::to_tensor(scene_tracks(codec, scene.motion)).view({lengths.back(), -1}));
  }
  const Setting setting = setting_for(reader, texts, lengths, spans);
  const nn::Packing& steps = setting.steps;
  const Tensor truth = steps.pack(torch::cat(tracks));
  const Tensor deviations =
      (config_.noise_centre + 1.35 * torch::randn({std::ssize(scenes), 1})).exp().clamp(0.1, kMostNoise);
  const Tensor misses =
      denoise(truth + steps.spread(deviations) * torch::randn(truth.sizes()), deviations, setting) - truth;

  const Tensor later = misses.slice(2, tracks_);
  const Tensor across =
      (misses.slice(2, 0, tracks_).roll(-1, 1) - misses.slice(2, -tracks_)) * setting.has_next;
  const Tensor speed_misses = torch::cat({later - misses.slice(2, 0, -tracks_), across}, 2);
  // The root has few of the tracks, but says how high, how far and how far round. The last two add up.
  const auto of_root = [&](const Tensor& rows) {
    return rows.unflatten(2, {Scene::kStepFrames, tracks_}).slice(3, 0, StepCodec::kRootTracks);
  };
  const Tensor squares = misses * misses + kSpeedWeight * speed_misses * speed_misses;
  const Tensor errors =
      steps.means(squares.mean(2, true) + kRootWeight * of_root(squares).flatten(2).mean(2, true)) +
      kDriftWeight * steps.means(of_root(misses).mean(2)).square().sum(1, true);
  // The square root evens out large and small movements, and much and little noise.
  const Tensor scene_losses = (errors.squeeze(1) + 0.004).sqrt();
  const Tensor weights = steps.lengths().sqrt();
  const Tensor guessing = (guessing_losses(setting.gist, scenes) * torch::tensor(has_text)).mean();

  const Tensor is_free = nn::to_tensor(Matrix(Matrix::NullaryExpr(
      1, std::ssize(spans), [&](long scene) { return spans[scene] == Span::kFree ? 1.0F : 0.0F; })))[0];
  const auto mean_over = [&](const Tensor& chosen) {
    return ((scene_losses.detach() * chosen).sum() / chosen.sum().clamp_min(1)).item<double>();
  };
  return {(scene_losses * weights).sum() / weights.sum() + kGuessWeight * guessing,
          {{"free_miss", mean_over(is_free)},
           {"action_miss", mean_over(1 - is_free)},
           {"guess_loss", guessing.item<double>()}}};
}

ActionSketch SceneNetwork::sketch(const Reader& reader, const std::string& text) const {
  const auto guessed = guesses(setting_for(reader, {reader.spell(text)}, {1}, {Span::kFree}).gist);
  ActionSketch sketch{.leaves_legs_free = guessed[2].item<double>() > 0};
  const Tensor chances = guessed[0][0].softmax(0);
  for (long span = 0; span < kSpans; ++span) {
    sketch.chances[span] = chances[span].item<double>();
    sketch.seconds[span] =
        std::clamp(guessed[1][0][span].exp().item<double>(), 0.5, Scene::kMostFrames / Scene::kFps);
  }
  return sketch;
}

Matrix SceneNetwork::generate(const Reader& reader, const ActionOrder& order, const ActingConfig& acting,
                              Random& random) const {
  const long length = std::max(1L, std::lround(order.seconds * Scene::kFps / Scene::kStepFrames));
  // Guidance pushes away from no text, and from the text for the other side.
  std::vector texts = {reader.spell(order.text), reader.spell("")};
  std::vector pushes = {0.0, order.strength * acting.guidance};
  if (const Pieces mirror = reader.spell(mirrored_sentence(order.text)); mirror != texts[0]) {
    texts.push_back(mirror);
    pushes.push_back(order.strength * acting.side_guidance);
  }
  const long count = std::ssize(texts);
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
                                            torch::full({count, 1}, deviation), setting))
                            .view({count, length, -1});
    clean = made[0];
    // What is done is settled under much noise. Later on, guidance would only overdo it.
    const double guided =
        smoothstep(std::log(acting.guided_noise / 3), std::log(acting.guided_noise), std::log(deviation));
    for (long other = 1; other < count; ++other)
      clean = clean.add(made[0] - made[other], guided * pushes[other]);
    const double kept = std::pow(fall, acting.eta);
    noisy = clean + fall * (kept * (noisy - clean) + std::sqrt(1 - kept * kept) * deviation * noise());
  }
  return nn::to_array(clean.reshape({-1, tracks_})).matrix();
}

}  // namespace terpsi::verve
