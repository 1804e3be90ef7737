#include "research/lessons/tm2d/code_sharing.hpp"

#include <algorithm>

namespace terpsi::tm2d {
namespace {

/// [parts, codes]: whether each is used.
template <typename ClipOrAction>
nn::Tensor codes_used(const Tokenizer& tokenizer, const std::vector<const ClipOrAction*>& motions,
                      double fps) {
  constexpr std::size_t kMostClips = 1000;
  nn::Tensor used = torch::zeros({tokenizer.parts(), tokenizer.codebook(0).codes().size(0)}, torch::kBool);
  for (std::size_t index = 0; index < motions.size(); index += 1 + motions.size() / kMostClips) {
    Motion motion = resampled(motions[index]->whole(), fps);
    for (int side = 0; side < 2; ++side) {
      const nn::Tensor tokens = tokenizer.encode(nn::to_tensor(tokenizer.features_of(motion)).unsqueeze(0));
      used.scatter_(1, tokens[0].t().slice(0, 0, tokenizer.parts()), true);
      std::ranges::transform(motion.poses, motion.poses.begin(), mirrored);
    }
  }
  return used;
}

}  // namespace

std::map<std::string, double> measure_code_sharing(const Tokenizer& tokenizer, const Corpus& corpus) {
  std::vector<const Clip*> dances;
  std::vector<const Action*> actions;
  for (const Clip& clip : corpus.clips) {
    if (!clip.held_out && clip.style >= 0) dances.push_back(&clip);
  }
  for (const Action& action : corpus.actions) {
    if (!action.held_out) actions.push_back(&action);
  }
  if (actions.empty()) return {};
  const nn::Tensor by_dance = codes_used(tokenizer, dances, corpus.clock.nominal_fps());
  const nn::Tensor by_actions = codes_used(tokenizer, actions, corpus.clock.nominal_fps());
  return {{"codes_of_dance", by_dance.sum().item<double>()},
          {"codes_of_actions", by_actions.sum().item<double>()},
          {"codes_of_both", (by_dance & by_actions).sum().item<double>()}};
}

}  // namespace terpsi::tm2d
