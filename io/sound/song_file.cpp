#include "io/sound/song_file.hpp"

#include "core/audio/listener.hpp"

namespace terpsi {

Song analyze(const Path& file, const RhythmHints& hints, const Reporter& report) {
  return analyze(file, hints, report, FeatureSet::kFact35);
}

Song analyze(const Path& file, const RhythmHints& hints, const Reporter& report, FeatureSet set) {
  return about_file(file, [&] {
    return analyze_shared(std::make_shared<Sound>(decode_sound(file, {}, report)), hints, set);
  });
}

Song listen_to(const Path& file, const RhythmHints& hints, const Reporter& report, FeatureSet set) {
  Listener listener(set);
  stream_sound(
      file, {},
      {[&](double /*seconds*/) { listener = Listener(set); }, [&](Samples piece) { listener.add(piece); }},
      report);
  return about_file(file, [&] { return std::move(listener).finish(hints); });
}

}  // namespace terpsi
