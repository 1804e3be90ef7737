#pragma once

#include <map>

#include "core/base/random.hpp"
#include "core/plan/styles.hpp"

namespace terpsi {

/// Decides what each phrase looks like, for a model whose styles have Style::phrases. Each kind of section
/// has one of those as its motif, and its phrases are like that, with a showpiece now and then. It asks only
/// for figures; the steps are the model's.
class Choreographer {
 public:
  /// Gives the next `phrase` of the dance its traits, turn and mark, and adjusts its energy and groove.
  /// `kind` and `intensity` are those of its SongSection.
  void shape(Phrase& phrase, const Style& style, int kind, double intensity, Random& random);

 private:
  enum Showpiece { kTurn, kDrop, kTravel, kNoShowpiece };

  const Phrase& motif_for(const Phrase& phrase, const Style& style, int kind, double intensity,
                          Random& random);
  Showpiece next_showpiece(const Phrase& phrase, bool may_lie, double intensity, Random& random);
  void choose_mark(Phrase& phrase, const Style& style, const Phrase& motif, const Phrase& idea,
                   Random& random);

  std::optional<double> temper_;                         // the whole dance's vigour, about 1
  std::map<std::pair<int, int>, const Phrase*> motifs_;  // by kind and style
  std::array<int, kNoShowpiece> beats_since_{};
  std::array<double, 2> place_{};
  double turning_ = 0;  // 1 or -1: the way of the last turn
};

}  // namespace terpsi
