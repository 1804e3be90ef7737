#include "research/lessons/window_sampler.hpp"

#include <cmath>

namespace terpsi::nn {

namespace {

Augmentation without_actions(Augmentation augmentation) {
  augmentation.prompted = 0;
  return augmentation;
}

}  // namespace

WindowSampler::WindowSampler(const Corpus& corpus, Augmentation augmentation, const RowLayout& layout,
                             Index rows, int batch)
    : layout_(layout),
      rows_(rows),
      batch_(batch),
      training_(corpus, Split::kTraining, without_actions(augmentation), /*with_untimed=*/false),
      held_out_(corpus, Split::kHeldOut, without_actions(augmentation), /*with_untimed=*/false) {
  if (training_.empty()) throw Error("the corpus has no dance to train on");
}

Windows WindowSampler::draw(Split split, Random& random) const {
  // An example is slow to make, so each gives several windows, half a window apart on average.
  constexpr int kPerExample = 4;
  const ExampleSampler& sampler = split == Split::kTraining ? training_ : held_out_;
  if (sampler.empty()) return {};
  const Index spacing = (rows_ + 1) / 2;
  std::vector<Tensor> motions;
  std::vector<Accompaniment> accompaniments;
  while (std::ssize(motions) < batch_) {
    const Index count = std::min<Index>(kPerExample, batch_ - std::ssize(motions));
    const double frames = static_cast<double>(rows_ + count * spacing) * layout_.frames_per_row;
    const Example example = sampler.sample(nearest_index(frames) + 1, random);
    const Tensor motion = layout_.rows_of(example.motion);
    const Accompaniment accompaniment = accompaniment_of(example.conditions, layout_.frames_per_row);
    for (Index window = 0; window < count; ++window) {
      const Index first = window * spacing + random.below(spacing);
      motions.push_back(motion.narrow(0, first, rows_));
      accompaniments.push_back(accompaniment.stretch(first, rows_, rows_));
    }
  }
  return {torch::stack(motions), batch_of(accompaniments)};
}

std::map<std::string, double> held_out_summary(const WindowSampler& sampler, const WindowFigures& figures,
                                               const std::string& loss) {
  constexpr int kBatches = 48;
  const torch::NoGradGuard no_gradients;
  Random random(0);
  Windows other = sampler.draw(Split::kHeldOut, random);
  if (!other.motion.defined()) return {};
  std::map<std::string, double> means;
  Eigen::ArrayXd gaps(kBatches);
  for (int batch = 0; batch < kBatches; ++batch) {
    const Windows windows = sampler.draw(Split::kHeldOut, random);
    Windows shuffled = windows;
    shuffled.accompaniment.music = std::exchange(other, windows).accompaniment.music;
    // The same noise for both, so that only the music differs.
    torch::manual_seed(batch);
    const auto right = figures(windows);
    torch::manual_seed(batch);
    gaps[batch] = figures(shuffled).at(loss) - right.at(loss);
    for (const auto& [name, value] : right) means[name] += value / kBatches;
  }
  means["shuffled_" + loss] = means[loss] + gaps.mean();
  means["shuffled_doubt"] = std::sqrt((gaps - gaps.mean()).square().mean() / (kBatches - 1));
  return means;
}

}  // namespace terpsi::nn
