#include "core/pipeline/directing.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/pipeline/advice.hpp"
#include "core/pipeline/steps.hpp"
#include "core/text/words.hpp"

namespace terpsi {
namespace {

std::vector<std::string> clauses_of(std::string_view text, const Vocabulary& vocabulary) {
  const bool knows_then = !vocabulary.read("then").words.empty();
  std::vector<std::string> clauses(1);
  for (const std::string& word : words_of(text)) {
    if (word == "then" && !knows_then) {
      clauses.emplace_back();
    } else {
      clauses.back() += word + " ";
    }
  }
  return clauses;
}

ReadPrompt read_prompt(const Prompt& prompt, const Vocabulary& vocabulary, const Abilities& abilities,
                       const Reporter& report) {
  if (count_characters(prompt.text) > limits::kPromptCharacters)
    throw Error("the prompt '{}' is longer than {} characters", excerpt(prompt.text),
                limits::kPromptCharacters);
  if (trim(prompt.text).empty()) throw Error("the text is empty; say what to do, such as 'jump'");
  if (abilities.reads_any_word) return {prompt, {{.text = prompt.text}}};
  ReadPrompt read{prompt, {}};
  std::vector<std::string> unknown;
  for (const std::string& clause : clauses_of(prompt.text, vocabulary)) {
    const auto reading = vocabulary.read(clause);
    auto mirror_words = vocabulary.read(mirrored_text(clause)).words;
    if (mirror_words == reading.words) mirror_words.clear();
    if (!reading.words.empty()) read.steps.push_back({reading.words, mirror_words, clause});
    warn_of_length(clause, reading.words, abilities.most_words, report);
    unknown.insert(unknown.end(), reading.unknown.begin(), reading.unknown.end());
  }
  if (read.steps.empty()) {
    throw Error("the model knows no word of movement in '{}'{}{}; 'terpsi models' lists its actions",
                excerpt(prompt.text), unknown.empty() ? "" : ": ", with_suggestions(unknown, vocabulary));
  }
  warn_of_unread(prompt.text, unknown, vocabulary, report);
  return read;
}

/// Replaces the poses between `before` and `after` by steps from one to the other.
void slerp_between(Motion& motion, Index before, Index after) {
  if (before < 0 || after >= motion.frames()) return;
  for (Index frame = before + 1; frame < after; ++frame) {
    motion.poses[frame] = blend(motion.poses[before], motion.poses[after],
                                static_cast<float>(frame - before) / static_cast<float>(after - before));
  }
}

}  // namespace

std::vector<ReadPrompt> read_prompts(const Model& model, const std::vector<Prompt>& prompts,
                                     const Reporter& report) {
  if (prompts.empty()) return {};
  require_takes(model, "text");
  const Vocabulary vocabulary(model.spec().words);
  std::vector<ReadPrompt> read;
  for (const Prompt& prompt : in_order(prompts)) {
    read.push_back(read_prompt(prompt, vocabulary, model.abilities(), report));
    if (model.actor() != nullptr) advise_on(prompt.text, model, report);
  }
  return read;
}

std::vector<Direction> directions_for(const std::vector<ReadPrompt>& prompts, const BeatGrid& grid,
                                      Clock clock, double strength) {
  std::vector<Direction> directions;
  double free_beat = 0;
  for (const auto& [prompt, texts] : prompts) {
    const auto beat_of_step = [&, from = prompt.from, to = prompt.to,
                               count = texts.size()](std::size_t step) {
      const double share = static_cast<double>(step) / static_cast<double>(count);
      return std::round(grid.map.beat_at(std::lerp(from, to, share)));
    };
    for (std::size_t step = 0; step < texts.size(); ++step) {
      const double from = grid.map.time_at(std::max(free_beat, beat_of_step(step)));
      free_beat = std::max({free_beat + 1, beat_of_step(step) + 1, beat_of_step(step + 1)});
      const double to = grid.map.time_at(free_beat);
      const Index first = nearest_index(clock.frame_at(from, grid.map));
      const Index end = nearest_index(clock.frame_at(to, grid.map));
      directions.push_back({first, end, texts[step].words, static_cast<double>(end - first) / (to - from),
                            strength, /*has_ramps=*/true, texts[step].mirror_words, texts[step].text});
    }
  }
  return directions;
}

Conditions silence(const ModelSpec& model, Index frames) {
  const Phrase rest;
  const double frames_per_beat = model.clock.nominal_fps() / 2;
  Conditions conditions{Matrix::Zero(frames, model.music_columns()), Matrix(frames, kCueColumns),
                        std::vector(frames, rest.style)};
  conditions.has_sound = false;
  for (Index frame = 0; frame < frames; ++frame)
    conditions.cues.row(frame) =
        phrase_cues(rest, std::fmod(static_cast<double>(frame) / frames_per_beat, rest.beats));
  return conditions;
}

void splice(Motion& dance, const Model& model, const Direction& direction, const Sampling& sampling,
            Random& random) {
  const Index end = std::min(direction.end, dance.frames());
  if (end <= direction.first) return;
  Conditions conditions = silence(model.spec(), end - direction.first);
  conditions.directions = {{0, conditions.frames(), direction.words, direction.fps, 1, /*has_ramps=*/false,
                            direction.mirror_words, direction.text}};
  Motion action = model.dance(conditions, sampling, random);
  const Vec3 onto_dance = horizontal(dance.poses[direction.first].root - action.poses.front().root);
  for (Pose& pose : action.poses) pose.root += onto_dance;
  const Vec3 onto_action = horizontal(action.poses.back().root - dance.poses[end - 1].root);
  for (Index frame = end; frame < dance.frames(); ++frame) dance.poses[frame].root += onto_action;
  std::ranges::copy(action.poses, dance.poses.begin() + direction.first);
  const Index window = nearest_index(direction.fps / 6);
  slerp_between(dance, direction.first - 1, direction.first + window);
  slerp_between(dance, end - 1 - window, end);
}

}  // namespace terpsi
