#include "core/models/mcm/script.hpp"

#include <algorithm>

#include "core/models/place_in.hpp"
#include "core/plan/pseudo_captions.hpp"

namespace terpsi::mcm TERPSI_BACK_END {

using nn::Tensor;

namespace {

Text text_of(const Direction& direction, bool is_mirrored) {
  if (is_mirrored && !direction.mirror_words.empty())
    return {direction.mirror_words, mirrored_sentence(direction.text)};
  return {direction.words, direction.text};
}

}  // namespace

Scriptwriter::Scriptwriter(const ModelSpec& spec, const WindowConfig& window)
    : window_(window),
      vocabulary_(spec.words),
      styles_(names_of(spec.styles)),
      music_columns_(spec.music_columns()),
      beat_frames_(spec.clock.unit == Clock::Unit::kBeats ? spec.clock.rate : window.stride()) {
  for (const std::string& word : with_pseudo_words({}, styles_))
    pseudo_words_.push_back(vocabulary_.read(word).words.at(0));
}

bool Scriptwriter::is_action(const Direction& direction) const {
  return direction.words.empty() || std::ranges::any_of(direction.words, [&](int word) {
           return std::ranges::count(pseudo_words_, word) == 0;
         });
}

Script Scriptwriter::write(const std::vector<Excerpt>& batch, Random& random) const {
  Script script;
  std::vector<std::vector<Index>> slots;
  std::vector<Index> token_slots;
  std::vector<Tensor> ranges;
  std::vector<Tensor> sounds;
  for (const Excerpt& excerpt : batch) {
    Matrix own_ranges = Matrix::Zero(window_.tokens(), Direction::kCueColumns);
    const auto texts = texts_of(excerpt, own_ranges, random);
    slots.emplace_back();
    for (std::size_t token = 0; token < texts.size(); ++token) {
      const bool goes_on = token > 0 && texts[token] == texts[token - 1];
      token_slots.push_back(goes_on ? token_slots.back()
                                    : place_in(slots.back(), place_in(script.texts, texts[token])));
    }
    ranges.push_back(nn::to_tensor(own_ranges));
    sounds.push_back(sound_of(excerpt));
  }
  const Index most_slots = std::ranges::max(token_slots) + 1;
  std::vector<Index> padded;
  for (auto& own : slots) {
    own.resize(most_slots);
    padded.insert(padded.end(), own.begin(), own.end());
  }
  script.slots = ops::tensor(padded).view({-1, most_slots});
  script.membership = ops::one_hot(ops::tensor(token_slots), most_slots)
                          .view({std::ssize(batch), -1, most_slots})
                          .to(ops::kFloat);
  script.ranges = ops::stack(ranges);
  script.sound = ops::stack(sounds);
  return script;
}

std::vector<Index> Scriptwriter::frames_of(const Excerpt& excerpt) const {
  const Index end = excerpt.conditions->frames();
  const Index beat = std::min(beat_frames_, end);
  std::vector<Index> frames;
  for (Index frame = excerpt.first_frame; std::ssize(frames) < window_.frames; ++frame)
    frames.push_back(frame < end ? frame : end - beat + (frame - end) % beat);
  return frames;
}

std::vector<Text> Scriptwriter::texts_of(const Excerpt& excerpt, Matrix& ranges, Random& random) const {
  const Conditions& conditions = *excerpt.conditions;
  const Reading& reading = excerpt.reading;
  std::vector<Text> texts;
  std::tuple<const Direction*, int, double> last_subject;
  for (Index token = 0; token < window_.tokens(); ++token) {
    const Index frame = excerpt.first_frame + token * window_.stride() + window_.stride() / 2;
    const Index known = std::min(frame, conditions.frames() - 1);
    const Direction* direction = direction_at(conditions, frame);
    if (direction != nullptr && is_action(*direction))
      ranges.row(token) = direction->cues_at(static_cast<double>(frame));
    const int style = direction != nullptr ? 0 : conditions.styles[known];
    const double energy = direction != nullptr ? 0 : conditions.energy_at(known);
    if (const std::tuple subject(direction, style, energy);
        std::exchange(last_subject, subject) == subject && token > 0) {
      texts.push_back(texts.back());
    } else if (random.chance(reading.blank) || (style < 0 && !conditions.has_sound)) {
      texts.emplace_back();
    } else {
      texts.push_back(direction != nullptr ? text_of(*direction, reading.is_mirrored)
                                           : caption_of(style, energy, reading.vague, random));
    }
  }
  return texts;
}

Text Scriptwriter::caption_of(int style, double energy, double vague, Random& random) const {
  const bool names_style = style >= 0 && !random.chance(vague / 2);
  const bool names_energy = energy == 0 || !random.chance(vague);
  const std::string caption = pseudo_caption(names_style ? styles_[style] : "", names_energy ? energy : -1);
  return {vocabulary_.read(caption).words, caption};
}

Tensor Scriptwriter::sound_of(const Excerpt& excerpt) const {
  const auto frames = frames_of(excerpt);
  const auto pooled = [&](const Matrix& values, Index count) {
    return nn::to_tensor(Matrix(values(frames, Eigen::all)))
        .view({-1, count, values.cols()})
        .mean(1)
        .view({window_.tokens(), -1});
  };
  return ops::cat({pooled(excerpt.conditions->music, window_.thinning).clamp(-4, 4),
                   pooled(excerpt.conditions->cues, window_.stride())},
                  1);
}

}  // namespace terpsi::mcm
