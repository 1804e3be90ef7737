#pragma once

#include "core/models/model.hpp"
#include "core/text/words.hpp"

namespace terpsi::unimumo {

enum Stream { kMusic, kMotion };
inline constexpr int kStreams = 2;

struct Text {
  std::vector<int> words;  ///< For the model's own reader; those of music are numbered after those of motion.
  std::string text;        ///< For T5. Both are empty in a blank text.

  bool operator==(const Text&) const = default;
};

/// What one stream is told, token by token.
struct Part {
  static constexpr Index kColumns = kCueColumns + Direction::kCueColumns;

  std::vector<Text> texts;
  std::vector<Index> slots;  ///< Each token's place in `texts`.
  Matrix cues;               ///< Tokens x kColumns: those of phrase_cues(), then those of an action.
  /// For each token of an action, its Direction's weight over the usual strength. Elsewhere it is below 0.
  Curve actions;

  /// With a blank text and no cues.
  static Part blank(Index tokens);
  /// Of music: see AudioCodec::loudness_of(). Without this it is told the usual level, which keeps it from
  /// wandering into an ending and then staying silent.
  void tell_loudness(const Curve& loudness) { cues.col(kEnergyCue) = 6 * (loudness.array() - 1); }
  /// The same with blank texts.
  [[nodiscard]] Part without_words() const;
};

/// The music's part and then, unless it plays alone, the motion's.
using Parts = std::vector<Part>;

/// Puts texts and Conditions into Parts.
class PartWriter {
 public:
  PartWriter(const ModelSpec& spec, int token_rate);

  [[nodiscard]] double frames_per_token() const { return frames_per_token_; }
  [[nodiscard]] Index tokens_over(Index frames) const;

  /// On the beat clock it is told its place in the bar, where it starts at `first_beat`.
  [[nodiscard]] Part music_part(const std::string& text, Index tokens, int first_beat = 0) const;
  /// A dance's text is the pseudo_caption() of its phrase. With `random`, as in training, some leave things
  /// out.
  [[nodiscard]] Part motion_part(const Conditions& conditions, Index tokens, Random* random = nullptr) const;

 private:
  [[nodiscard]] Text dance_text(int style, double energy, Random* random) const;
  [[nodiscard]] bool names_dance(const Direction& direction) const;
  [[nodiscard]] Eigen::RowVectorXf dance_cues(const Direction& direction) const;

  Clock clock_;
  double frames_per_token_;
  std::vector<Style> styles_;
  Vocabulary motion_words_, music_words_;
  std::vector<int> dance_words_;
};

}  // namespace terpsi::unimumo
