#pragma once

#include "core/models/mcm/config.hpp"
#include "core/models/model.hpp"
#include "core/nn/tensor.hpp"
#include "core/text/words.hpp"

namespace terpsi::mcm TERPSI_BACK_END {

/// A text for either kind of encoder. A blank one has neither part.
struct Text {
  std::vector<int> words;  ///< In the model's Vocabulary.
  std::string typed;

  auto operator<=>(const Text&) const = default;
};

/// A batch of windows' conditions. Each token has one text: its prompt's, or else a pseudo caption.
struct Script {
  std::vector<Text> texts;
  nn::Tensor slots;       ///< [batch, slots]: the texts of each window, as indices.
  nn::Tensor membership;  ///< [batch, tokens, slots]: 1 for each token's own.
  nn::Tensor ranges;      ///< [batch, tokens, Direction::kCueColumns]; 0 outside prompts.
  nn::Tensor sound;       ///< [batch, tokens, Scriptwriter::sound_columns()].

  /// Of so many windows.
  [[nodiscard]] Script part(Index first, Index count) const {
    return {texts, slots.narrow(0, first, count), membership.narrow(0, first, count),
            ranges.narrow(0, first, count), sound.narrow(0, first, count)};
  }
};

class Scriptwriter {
 public:
  /// How the texts are changed.
  struct Reading {
    double blank = 0;  ///< The chance that a text is left out.
    double vague =
        0;  ///< The chance that a pseudo caption lacks the energy; it lacks the style half as often.
    bool is_mirrored = false;
  };
  /// A window of some conditions. Past their end, their last beat repeats.
  struct Excerpt {
    const Conditions* conditions;
    Index first_frame;
    Reading reading;
  };

  Scriptwriter(const ModelSpec& spec, const WindowConfig& window);

  /// A token's rows of music features, and its phrase cues.
  [[nodiscard]] Index sound_columns() const { return window_.patch * music_columns_ + kCueColumns; }
  /// The frames in a beat; on the seconds clock, in a token.
  [[nodiscard]] Index beat_frames() const { return beat_frames_; }

  [[nodiscard]] Script write(const std::vector<Excerpt>& batch, Random& random) const;

 private:
  /// A text such as "krump dance" is none: it was learnt as a pseudo caption, with no range.
  [[nodiscard]] bool is_action(const Direction& direction) const;
  [[nodiscard]] std::vector<Index> frames_of(const Excerpt& excerpt) const;
  /// Each token's text. Fills `ranges`, tokens x Direction::kCueColumns.
  std::vector<Text> texts_of(const Excerpt& excerpt, Matrix& ranges, Random& random) const;
  Text caption_of(int style, double energy, double vague, Random& random) const;
  [[nodiscard]] nn::Tensor sound_of(const Excerpt& excerpt) const;

  WindowConfig window_;
  Vocabulary vocabulary_;
  std::vector<std::string> styles_;
  std::vector<int> pseudo_words_;
  Index music_columns_, beat_frames_;
};

using terpsi::direction_at;

}  // namespace terpsi::mcm
