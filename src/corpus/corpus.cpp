#include "terpsi/corpus/corpus.hpp"

#include "terpsi/audio/features.hpp"
#include "terpsi/base/archive.hpp"

namespace terpsi {
namespace {

constexpr ArchiveFormat kCorpusFormat = {"corpus", 1};

Matrix stored_rows(const Archive& archive, std::string_view group, std::size_t index, long columns) {
  Matrix rows = archive.array(fmt::format("{}/{}", group, index)).matrix();
  if (rows.cols() != columns)
    throw Error("the corpus is damaged: {} {} has {} columns", group, index, rows.cols());
  return rows;
}

}  // namespace

Json describe(Clock clock) {
  return {{"unit", clock.unit == Clock::Unit::kBeats ? "beats" : "seconds"}, {"rate", clock.rate}};
}

Clock clock_from(const Json& description) {
  const std::string unit = description.at("unit");
  const int rate = description.at("rate");
  if ((unit != "beats" && unit != "seconds") || rate < 1 || rate > 240)
    throw Error("its clock is not a known one");
  return {unit == "beats" ? Clock::Unit::kBeats : Clock::Unit::kSeconds, rate};
}

void write_corpus(const Path& file, const Corpus& corpus) {
  Archive archive;
  Json clips = Json::array();
  for (const Clip& clip : corpus.clips) {
    archive.arrays[fmt::format("motion/{}", clips.size())] = Array::from(to_pose_rows(clip.motion));
    clips.push_back({{"name", clip.name},
                     {"beats", clip.beats},
                     {"style", clip.style},
                     {"track", clip.track},
                     {"weight", clip.weight},
                     {"held_out", clip.held_out}});
  }
  Json tracks = Json::array();
  for (const Track& track : corpus.tracks) {
    archive.arrays[fmt::format("music/{}", tracks.size())] = Array::from(track.features);
    tracks.push_back({{"name", track.name}});
  }
  archive.description = {
      {"clock", describe(corpus.clock)}, {"styles", corpus.styles}, {"clips", clips}, {"tracks", tracks}};
  write_archive(file, kCorpusFormat, archive, Precision::kSingle);
}

Corpus read_corpus(const Path& file) {
  const Archive archive = read_archive(file, kCorpusFormat);
  return about_json_file(file, [&] {
    const Json& description = archive.description;
    Corpus corpus{clock_from(description.at("clock")), description.at("styles"), {}, {}};
    for (const Json& entry : description.at("tracks")) {
      corpus.tracks.push_back(
          {entry.at("name"), stored_rows(archive, "music", corpus.tracks.size(), kFactColumns)});
    }
    for (const Json& entry : description.at("clips")) {
      const Matrix rows = stored_rows(archive, "motion", corpus.clips.size(), kPoseColumns);
      Clip clip{entry.at("name"),    from_pose_rows(rows, corpus.clock.nominal_fps()),
                entry.at("beats"),   entry.at("style"),
                entry.at("track"),   entry.at("weight"),
                entry.at("held_out")};
      if (clip.beats < 1 || clip.beats > rows.rows() || clip.style < -1 ||
          clip.style >= std::ssize(corpus.styles) || clip.track >= std::ssize(corpus.tracks) ||
          !(clip.weight > 0)) {
        throw Error("the corpus is damaged: clip {} is not consistent", corpus.clips.size());
      }
      corpus.clips.push_back(std::move(clip));
    }
    return corpus;
  });
}

}  // namespace terpsi
