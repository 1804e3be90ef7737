#include "core/models/unimumo/part.hpp"

#include <algorithm>
#include <cmath>

#include "core/models/place_in.hpp"
#include "core/plan/pseudo_captions.hpp"

namespace terpsi::unimumo {

namespace {

/// The columns of phrase_cues() that tell the place in the bar, and those that tell the energy and groove.
constexpr Index kBarColumns = 6;
constexpr Index kMannerColumns = kCueColumns - kEnergyCue;
/// An energy for each word of manner in a pseudo_caption().
constexpr std::array kMannerEnergies = {0.25, 0.5, 0.75};

bool has_every_word(const std::vector<int>& words, const std::vector<int>& wanted) {
  return std::ranges::all_of(wanted, [&](int word) { return std::ranges::count(words, word) > 0; });
}

}  // namespace

Part Part::blank(Index tokens) {
  return {
      {Text()}, std::vector(tokens, Index{0}), Matrix::Zero(tokens, kColumns), Curve::Constant(tokens, -1)};
}

Part Part::without_words() const {
  return {{Text()}, std::vector(slots.size(), Index{0}), cues, actions};
}

PartWriter::PartWriter(const ModelSpec& spec, int token_rate)
    : clock_(spec.clock),
      frames_per_token_(clock_.nominal_fps() / token_rate),
      styles_(spec.styles),
      motion_words_(spec.words),
      music_words_(spec.music_words) {
  for (const Style& style : styles_) {
    for (const double energy : kMannerEnergies)
      std::ranges::copy(motion_words_.read(pseudo_caption(style.name, energy)).words,
                        std::back_inserter(dance_words_));
  }
}

Index PartWriter::tokens_over(Index frames) const {
  return std::max<Index>(1, nearest_index(std::ceil(static_cast<double>(frames) / frames_per_token_ - 1e-6)));
}

Part PartWriter::music_part(const std::string& text, Index tokens, int first_beat) const {
  Part part = Part::blank(tokens);
  part.texts[0] = {music_words_.read(text).words, text};
  for (int& word : part.texts[0].words) word += motion_words_.size();
  for (Index token = 0; token < (clock_.unit == Clock::Unit::kBeats ? tokens : 0); ++token) {
    const double beat = first_beat + static_cast<double>(token) * frames_per_token_ / clock_.rate;
    part.cues.row(token).head(kBarColumns) = phrase_cues({}, std::fmod(beat, 4)).head(kBarColumns);
  }
  return part;
}

Part PartWriter::motion_part(const Conditions& conditions, Index tokens, Random* random) const {
  Part part = Part::blank(tokens);
  auto next = conditions.directions.begin();
  std::optional<std::tuple<const Direction*, int, double>> subject;
  Index slot = 0;
  for (Index token = 0; token < tokens; ++token) {
    const double middle = (static_cast<double>(token) + 0.5) * frames_per_token_;
    const Index frame = std::min(static_cast<Index>(middle), conditions.frames() - 1);
    while (next != conditions.directions.end() && next->end <= frame) ++next;
    const Direction* direction =
        next != conditions.directions.end() && next->first <= frame ? &*next : nullptr;
    const std::tuple own(direction, conditions.styles[frame], conditions.energy_at(frame));
    if (std::exchange(subject, own) != own) {
      slot =
          place_in(part.texts, direction != nullptr ? Text{direction->words, direction->text}
                                                    : dance_text(std::get<1>(own), std::get<2>(own), random));
    }
    part.slots[token] = slot;
    part.cues.row(token).head(kCueColumns) = conditions.cues.row(frame);
    if (direction == nullptr) continue;
    if (!names_dance(*direction)) {
      part.cues.row(token).tail(Direction::kCueColumns) = direction->cues_at(middle);
      part.actions[token] = static_cast<float>(direction->weight_at(middle) / Direction::kDefaultStrength);
    } else if (conditions.source.poses.empty()) {
      part.cues.row(token).segment(kEnergyCue, kMannerColumns) = dance_cues(*direction).tail(kMannerColumns);
    }
  }
  return part;
}

Text PartWriter::dance_text(int style, double energy, Random* random) const {
  const auto leaves_out = [&](double share) { return random != nullptr && random->chance(share); };
  const bool names_style = style >= 0 && !leaves_out(0.1);
  const std::string caption =
      pseudo_caption(names_style ? styles_[style].name : "", energy > 0 && leaves_out(0.3) ? -1 : energy);
  return {motion_words_.read(caption).words, caption};
}

bool PartWriter::names_dance(const Direction& direction) const {
  return !direction.words.empty() && has_every_word(dance_words_, direction.words);
}

/// Those of a phrase in the style and manner that `direction` names.
Eigen::RowVectorXf PartWriter::dance_cues(const Direction& direction) const {
  Phrase phrase{.energy = kMannerEnergies[1], .groove = 0.3};
  for (const Style& style : styles_) {
    if (style.energy[1] == 0 || !has_every_word(direction.words, motion_words_.read(style.name).words))
      continue;
    phrase = {.energy = (style.energy[0] + style.energy[1]) / 2,
              .groove = (style.groove[0] + style.groove[1]) / 2};
  }
  for (const double energy : kMannerEnergies) {
    if (has_every_word(direction.words, motion_words_.read(pseudo_caption("", energy)).words))
      phrase.energy = energy;
  }
  return phrase_cues(phrase, 0);
}

}  // namespace terpsi::unimumo
