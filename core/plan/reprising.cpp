#include "core/plan/reprising.hpp"

#include <algorithm>
#include <cmath>

namespace terpsi {
namespace {

/// Whether the music asks for nothing in these beats that steps from elsewhere would miss.
bool runs_on(const Rhythm& rhythm, const BeatGrid& grid, const std::vector<bool>& silent, int first,
             int beats) {
  return std::count(silent.begin() + first, silent.begin() + first + beats, true) == 0 &&
         !has_stop(rhythm, grid, first - 1, first + beats + 0.25);
}

}  // namespace

std::optional<Reprise> reprise_at(const std::vector<Passage>& passages, std::size_t index,
                                  const Rhythm& rhythm, const BeatGrid& grid,
                                  const std::vector<bool>& silent) {
  constexpr int kLongest = 16;
  constexpr int kBar = 4;
  const Passage& own = passages[index];
  const auto source = std::ranges::find(passages, own.kind, &Passage::kind);
  if (own.kind < 0 || source->first == own.first || passages[index - 1].kind == own.kind) return {};
  // In the song's first bar the dancer is still setting off.
  const int skipped = source->first == 0 ? kBar : 0;
  Reprise reprise{own.first + skipped, 0, source->first + source->lead_in + skipped};
  reprise.beats = std::min({kLongest, own.end - reprise.first, source->end - reprise.source});
  for (; reprise.beats >= kPhraseBeats; reprise.beats -= kBar) {
    if (runs_on(rhythm, grid, silent, reprise.first, reprise.beats) &&
        runs_on(rhythm, grid, silent, reprise.source, reprise.beats))
      return reprise;
  }
  return {};
}

bool could_answer(const std::vector<Phrase>& phrases, int first, const Rhythm& rhythm, const BeatGrid& grid,
                  const std::vector<bool>& silent) {
  constexpr double kPlainHit = 0.5;
  const Phrase& own = phrases.back();
  const Phrase& call = phrases[phrases.size() - 2];
  const auto hit_from = [&](double beat) {
    return std::ranges::lower_bound(rhythm.hits, grid.map.time_at(beat), {}, &Hit::time);
  };
  return call.traits && own.beats == kPhraseBeats && call.beats == own.beats && call.style == own.style &&
         call.turn == 0 && std::abs(std::log(call.energy / own.energy)) < 0.25 &&
         runs_on(rhythm, grid, silent, first - own.beats, 2 * own.beats) &&
         std::none_of(hit_from(first - own.beats + 0.25), hit_from(first + own.beats - 0.25),
                      [](const Hit& hit) { return hit.strength > kPlainHit; });
}

}  // namespace terpsi
