#pragma once

#include "core/audio/song.hpp"
#include "io/sound/decode.hpp"

namespace terpsi {

/// Decodes and analyses a file.
Song analyze(const Path& file, const RhythmHints& hints = {}, const Reporter& report = report_nothing);
Song analyze(const Path& file, const RhythmHints& hints, const Reporter& report, FeatureSet set);

/// The same through a Listener, in memory that hardly grows with the song. There is no Song::sound.
Song listen_to(const Path& file, const RhythmHints& hints, const Reporter& report, FeatureSet set);

}  // namespace terpsi
