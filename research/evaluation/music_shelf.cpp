#include "research/evaluation/music_shelf.hpp"

#include <algorithm>
#include <fstream>

#include "core/audio/beat_table.hpp"
#include "core/audio/chroma.hpp"
#include "core/audio/features.hpp"
#include "core/base/files.hpp"
#include "core/base/input_guard.hpp"
#include "core/base/json.hpp"
#include "core/base/npy.hpp"
#include "core/base/text.hpp"
#include "core/plan/styles.hpp"
#include "io/sound/song_file.hpp"
#include "research/evaluation/folders.hpp"

namespace terpsi::evaluation {
namespace {

MusicBeats flags_in(const Matrix& features, std::string_view origin) {
  require_finite(features, "frame");
  auto times = flagged_beats(features);
  return {std::move(times), static_cast<double>(features.rows()) / kFeatureFps,
          fmt::format("column {} of {}", features.cols() == kFactColumns ? 34 : 53, origin)};
}

Matrix stored_features(const Path& file) {
  if (extension_of(file) == ".npy") return read_npy(file).matrix();
  return about_json_file(file, [&] { return json_rows(parse_json(read_text(file)).at("music_array")); });
}

std::optional<double> aist_tempo_of(std::string_view name) {
  return aist_piece_bpm(piece_in(name).value_or(""));
}

/// A list of beats among the inputs is one of them, even where this run does not use it. An earlier report
/// may have the same name and place, so only its content tells.
void guard_if_beat_list(const Path& file) {
  std::string start(1 << 16, '\0');
  start.resize(std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start)).gcount());
  try {
    const std::string text = decode_text(start);
    parse_beats(std::string_view(text).substr(0, text.rfind('\n')));
  } catch (const Error&) {
    return;
  }
  input_guard::note_input(file);
}

}  // namespace

MusicShelf::MusicShelf(const Path& path, bool is_beside_motions, Job& job)
    : job_(&job), is_one_file_(!is_beside_motions && !std::filesystem::is_directory(path)) {
  const auto any_file = [](const Path& /*file*/) { return true; };
  for (const Path& file : files_under(path, any_file)) {
    const std::string extension = extension_of(file);
    const std::string name = bare_name(file);
    if (std::error_code unknown; is_text_file(file) && std::filesystem::is_regular_file(file, unknown))
      guard_if_beat_list(file);
    const bool is_list =
        extension == ".beats" || (!is_beside_motions && extension != ".json" && is_text_file(file));
    if ((extension == ".npy" && (is_one_file_ || !is_motion_file(file))) || is_bailando_sequence(file)) {
      pieces_[name].features = file;
    } else if (is_list) {
      if (extension == ".beats" || pieces_[name].list.empty()) pieces_[name].list = file;
    } else if (has_sound_extension(file) || is_one_file_) {
      pieces_[name].sound = file;
    }
  }
  for (const auto& [name, piece] : pieces_) names_.push_back(name);
  if (names_.empty() && !is_beside_motions)
    throw FileError(path, "holds no music: no sound, features or beat list");
}

std::optional<PairedMusic> MusicShelf::music_for(const Path& motion, double seconds) {
  const std::string own_name = bare_name(motion);
  const std::string name = is_one_file_ ? names_.front() : partner_of(own_name, names_).value_or(own_name);
  const auto first_of = [&](std::initializer_list<Source> sources) -> std::optional<MusicBeats> {
    for (const Source source : sources) {
      if (auto beats = beats_from(source, name, job_->request.start + seconds)) {
        for (double& time : beats->times) time -= job_->request.start;
        beats->known_until -= job_->request.start;
        return beats;
      }
    }
    return std::nullopt;
  };
  const auto truest = first_of({Source::kList, Source::kName, Source::kTracker, Source::kFeatures});
  if (!truest) return std::nullopt;
  const bool is_published = job_->request.protocol != metrics::Protocol::kCorrected;
  const auto published = is_published ? first_of({Source::kFeatures, Source::kSoundFlags}) : std::nullopt;
  return PairedMusic{pieces_.contains(name) ? name : piece_in(name).value_or(name),
                     published.value_or(*truest), *truest};
}

std::optional<MusicBeats> MusicShelf::beats_from(Source source, const std::string& name, double seconds) {
  if (source == Source::kName) {
    // EDGE's slices start within a piece, and not on a beat.
    const auto bpm = name.find("slice") == std::string::npos ? aist_tempo_of(name) : std::nullopt;
    if (!bpm) return std::nullopt;
    return MusicBeats{steps(0, 60 / *bpm, 2 + nearest_index(1.3 * seconds * *bpm / 60)), INFINITY,
                      "the tempo in the AIST++ name"};
  }
  if (!pieces_.contains(name)) return std::nullopt;
  const Piece& piece = pieces_.at(name);
  const Path& file = source == Source::kFeatures ? piece.features
                     : source == Source::kList   ? piece.list
                                                 : piece.sound;
  if (file.empty()) return std::nullopt;
  const auto [entry, is_new] = known_.try_emplace({source, file});
  auto& beats = entry->second;
  const bool has_failed = std::ranges::count(job_->result.left_out, file.string(), &LeftOut::file) > 0;
  if (is_new && !has_failed) job_->attempt(file, [&] { beats = read(source, file); });
  return beats;
}

MusicBeats MusicShelf::read(Source source, const Path& file) const {
  if (source == Source::kFeatures) return flags_in(stored_features(file), "the stored features");
  if (source == Source::kList) return {read_beats(file).times, INFINITY, "a beat list"};
  const Sound sound = decode_sound(file, {}, job_->report);
  if (sound.seconds() < 1) throw Error("at {:.2f} s it is too short to find beats in", sound.seconds());
  if (source == Source::kTracker)
    return {track_rhythm(sound.samples, chromagram(sound.samples)).beats.times, sound.seconds(),
            "terpsi's tracker"};
  if (job_->request.protocol == metrics::Protocol::kBailando)
    return flags_in(bailando_features(sound.samples, sound.rate), "features made from the sound");
  return {fact_beats(sound.samples, aist_tempo_of(bare_name(file)).value_or(120)), sound.seconds(),
          "column 34 of features made from the sound"};
}

}  // namespace terpsi::evaluation
