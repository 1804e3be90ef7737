// The losses of the reader and the actor.
#include "core/models/verve/scene_network.hpp"
#include "research/lessons/stage.hpp"

namespace terpsi::verve {

using nn::Tensor;

namespace {

/// People put in words of their own, which must not throw the rest.
Pieces with_stray_piece(Pieces text, int pieces, Random& random) {
  text.insert(text.begin() + 1 + random.below(std::ssize(text) - 1), random.below(pieces));
  return text;
}

}  // namespace

void Reader::start_from_teacher(const std::vector<Pieces>& texts) {
  constexpr int kPiecesAtOnce = 480;
  const torch::NoGradGuard no_gradients;
  std::vector<Tensor> parts;
  for (int first = 0; first < pieces_.size(); first += kPiecesAtOnce) {
    std::vector<Pieces> words;
    for (int piece = first; piece < std::min(pieces_.size(), first + kPiecesAtOnce); ++piece)
      words.push_back({WordPieces::kStart, piece, WordPieces::kEnd});
    const nn::Packing packing = packing_of(words);
    parts.push_back(packing.means(taught(numbers_of(words, packing), packing)));
  }
  std::vector<float> counts(pieces_.size());
  for (const Pieces& text : texts) {
    for (const int piece : text) ++counts[piece];
  }
  // A third of the weight is spread over all of English, and the rest over the words that are used.
  const Tensor used = torch::tensor(counts).pow(0.3);
  const Tensor weights = (1.0 / pieces_.size() + 2 * used / used.sum().clamp_min(1)).unsqueeze(1) / 3;
  Tensor vectors = torch::cat(parts);
  vectors -= (weights * vectors).sum(0);
  const auto [variances, axes] = torch::linalg_eigh(vectors.t().mm(weights * vectors));
  const Index kept = std::min<Index>(config_.width, variances.size(0));
  // Evened out part of the way: what tells "left" from "right" is among the smaller axes.
  const Tensor main = vectors.mm(axes.slice(1, -kept)) / variances.slice(0, -kept).clamp_min(1e-9).pow(0.25);
  embedding_.narrow(1, 0, kept).copy_(main / (main.square().mean(1, true) + 1e-9).sqrt());
}

nn::Losses Reader::losses(const std::vector<Pieces>& texts) const {
  const nn::Packing packing = packing_of(texts);
  const Tensor numbers = numbers_of(texts, packing);
  const Tensor wanted = packing.unpack(taught(numbers, packing));
  const Tensor made =
      packing.unpack(to_teacher_->forward(layers_->forward(torch::embedding(embedding_, numbers), packing)));
  const Tensor likeness = torch::cosine_similarity(made, wanted, 1).mean();
  return {(made - wanted).square().mean() / wanted.square().mean(), {{"likeness", likeness.item<double>()}}};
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
  std::vector<Index> lengths;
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
      1, std::ssize(spans), [&](Index scene) { return spans[scene] == Span::kFree ? 1.0F : 0.0F; })))[0];
  const auto mean_over = [&](const Tensor& chosen) {
    return ((scene_losses.detach() * chosen).sum() / chosen.sum().clamp_min(1)).item<double>();
  };
  return {(scene_losses * weights).sum() / weights.sum() + kGuessWeight * guessing,
          {{"free_miss", mean_over(is_free)},
           {"action_miss", mean_over(1 - is_free)},
           {"guess_loss", guessing.item<double>()}}};
}

}  // namespace terpsi::verve
