#include "core/models/verve/text_branch.hpp"

#include "core/base/text.hpp"
#include "core/motion/editing/editing.hpp"
#include "core/text/words.hpp"

namespace terpsi::verve TERPSI_BACK_END {

TextBranch::TextBranch(const ModelSpec& spec, Config config, Modules modules)
    : spec_(spec),
      config_(std::move(config)),
      modules_(std::move(modules)),
      action_words_(Vocabulary::gather(spec.actions)),
      actions_(action_words_),
      seen_words_(spec.words) {}

ActionSketch TextBranch::sketch(const std::string& text) const {
  const ops::InferenceMode inference;
  return modules_.network->sketch(*modules_.reader, without_slips(text));
}

Motion TextBranch::perform(const ActionOrder& order, const Sampling& sampling, Random& random) const {
  const ops::InferenceMode inference;
  ActingConfig acting = config_.acting;
  acting.temperature = sampling.temperature.value_or(acting.temperature);
  acting.guidance = sampling.guidance.value_or(acting.guidance);
  acting.steps = sampling.steps.value_or(acting.steps);
  // Whatever outlasts the scenes of its kind that were learnt is made in parts.
  const double longest = order.span == Span::kOngoing ? 7 : Scene::kMostFrames / Scene::kFps;
  const double parts = std::ceil(order.seconds / longest);
  ActionOrder part = order;
  part.text = without_slips(order.text);
  part.seconds = parts > 1 ? std::ceil(4 * order.seconds / parts) / 4 : order.seconds;
  const StepCodec codec = modules_.codec->get();
  Motion motion{Scene::kFps, {}};
  float facing = 0;
  for (Index made = 0; made < nearest_index(parts); ++made) {
    Motion next = scene_motion(codec, modules_.network->generate(*modules_.reader, part, acting, random));
    const float turn = headings(to_world(next), next.fps).tail<1>()[0];
    rotate(next, yaw(std::exchange(facing, facing + turn)));
    append_smoothly(motion, std::move(next), Scene::kStepFrames);
  }
  return motion;
}

void TextBranch::direct(Motion& dance, const Direction& direction, const Sampling& sampling,
                        Random& random) const {
  const Index frames = direction.end - direction.first;
  if (frames < 2) return;
  const ActionSketch sketched = sketch(direction.text);
  const auto span = static_cast<Span>(std::ranges::max_element(sketched.chances) - sketched.chances.begin());
  const double range = static_cast<double>(frames) / direction.fps;
  const bool has_own_length = span == Span::kOnce || span == Span::kHeld;
  const Motion action = perform({direction.text, span, has_own_length ? sketched.seconds_for(span) : range,
                                 direction.strength / Direction::kDefaultStrength},
                                sampling, random);
  const double wait = has_own_length && direction.has_ramps ? direction.ramp_seconds() : 0;
  Curve weights(frames);
  for (Index frame = 0; frame < frames; ++frame) {
    const double weight = direction.weight_at(static_cast<double>(direction.first + frame) + 0.5);
    weights[frame] = static_cast<float>(std::min(1.0, weight / Direction::kDefaultStrength));
  }
  overlay(dance,
          sample_frames(action, steps(-wait * action.fps, action.fps / direction.fps, frames), dance.fps),
          direction.first, weights);
}

bool TextBranch::is_one_piece(const std::string& word) const {
  const Pieces pieces = modules_.reader->pieces().spell(word);
  return pieces.size() == 1 && pieces[0] != WordPieces::kUnknown;
}

std::map<std::string, std::string> TextBranch::slips_in(const std::string& text) const {
  std::map<std::string, std::string> slips;
  for (const std::string& word : words_of(text)) {
    if (is_one_piece(word)) continue;
    const auto meant = actions_.meant_by(word);
    if (meant && !seen_words_.has(word)) slips[word] = *meant;
  }
  return slips;
}

std::string TextBranch::without_slips(const std::string& text) const {
  auto words = all_words_of(text);
  for (const auto& [slip, meant] : slips_in(text)) std::ranges::replace(words, slip, meant);
  // As the other models do: "hand stand" is one word, and a word that was never seen gives way to its
  // synonym.
  for (auto word = words.begin(); word != words.end(); ++word) {
    if (word + 1 != words.end() && word[0].size() > 3 && word[1].size() > 2 &&
        actions_.has(word[0] + word[1])) {
      word[0] += word[1];
      words.erase(word + 1);
    } else if (const auto read = actions_.read(*word).words; !read.empty() && !seen_words_.has(*word)) {
      *word = action_words_[read[0] - 1];
    }
  }
  return fmt::format("{}", fmt::join(words, " "));
}

nn::Tensor TextBranch::likeness(const std::vector<std::string>& words,
                                const std::vector<std::string>& others) const {
  return modules_.reader->meanings(words).mm(modules_.reader->meanings(others).t()).amax(1);
}

Familiarity TextBranch::familiarity_with(const std::string& typed) const {
  // The cosine from which two words mostly mean the same, such as "hurl" and "throw".
  constexpr double kAlike = 0.6;
  constexpr Index kOffered = 3;
  const ops::InferenceMode inference;
  const Reader& reader = *modules_.reader;
  const std::string text = without_slips(typed);
  const auto unseen = seen_words_.read(text).unknown;
  Familiarity found{.misspelt = slips_in(typed)};
  found.is_cut_short = reader.spell(text) != reader.pieces().read(text, config_.reader.most_pieces + 1);
  if (unseen.empty()) return found;
  const nn::Tensor to_known = likeness(unseen, spec_.words);
  Index spelt_out = 0;
  for (Index word = 0; word < std::ssize(unseen); ++word) {
    const bool is_whole = is_one_piece(unseen[word]);
    spelt_out += is_whole ? 0 : 1;
    if (!is_whole || to_known[word].item<double>() < kAlike) found.strange_words.push_back(unseen[word]);
  }
  const auto words = words_of(text);
  found.looks_english = 2 * spelt_out <= std::ssize(words);
  if (action_words_.empty()) return found;
  found.is_far = likeness(words, action_words_).max().item<double>() < kAlike;
  const nn::Tensor order = reader.meanings(spec_.actions).mv(reader.meanings({text})[0]).argsort(0, true);
  for (Index place = 0; place < std::min(kOffered, order.size(0)); ++place)
    found.nearest_actions.push_back(spec_.actions[order[place].item<Index>()]);
  return found;
}

}  // namespace terpsi::verve
