#include "commands.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "terpsi/audio/demo.hpp"
#include "terpsi/audio/song.hpp"
#include "terpsi/base/files.hpp"
#include "terpsi/base/installed.hpp"
#include "terpsi/base/npy.hpp"
#include "terpsi/base/text.hpp"
#include "terpsi/corpus/action_sampler.hpp"
#include "terpsi/corpus/prepare.hpp"

namespace terpsi::cli {
namespace {

void print_summary(const Corpus& corpus) {
  fmt::print("{:<16}{:>7}{:>8}{:>10}\n", "style", "clips", "beats", "held out");
  for (int style = -1; style < std::ssize(corpus.styles); ++style) {
    int clips = 0;
    int beats = 0;
    int held_out = 0;
    for (const Clip& clip : corpus.clips) {
      if (clip.style != style) continue;
      ++(clip.held_out ? held_out : clips);
      beats += clip.held_out ? 0 : clip.beats;
    }
    if (clips + held_out > 0)
      fmt::print("{:<16}{:>7}{:>8}{:>10}\n", style < 0 ? "(no beat)" : corpus.styles[style], clips, beats,
                 held_out);
  }
  const auto speeches =
      std::ranges::count_if(corpus.clips, [&](const Clip& clip) { return corpus.is_speech(clip); });
  fmt::print("{} pieces of music\n", std::ssize(corpus.tracks) - speeches);
  if (speeches > 0) fmt::print("{} recordings of speech\n", speeches);
  if (corpus.actions.empty()) return;
  const auto held_out = std::ranges::count(corpus.actions, true, &Action::held_out);
  fmt::print("{} captioned actions and {} held out, in {} words\n", std::ssize(corpus.actions) - held_out,
             held_out, vocabulary_of(corpus).size());
}

}  // namespace

void tell(std::string_view line) {
  fmt::print(stderr, "{}\n", line);
}

int exit_status_of(int (*command)(int, char**), int argc, char** argv) {
  try {
    const int status = command(argc, argv);
    if (std::fflush(stdout) != 0) throw Error("standard output cannot be written");
    return status;
  } catch (const std::bad_alloc&) {
    tell("terpsi: out of memory");
  } catch (const std::exception& error) {
    tell(fmt::format("terpsi: {}", error.what()));
  }
  return 1;
}

RhythmHints hints_from(const TempoArguments& tempo) {
  if (tempo.beats_file.empty()) return {.bpm = tempo.bpm};
  return {.beats = read_beats(tempo.beats_file)};
}

void require_extension(const Path& file, std::string_view extension) {
  if (extension_of(file) != extension) throw FileError(file, "must be a {} file", extension);
  require_writable(file);
}

std::vector<Path> checked_outputs(const std::vector<std::string>& outputs, const std::vector<Path>& inputs) {
  for (const std::string& output : outputs) {
    require_output(output);
    for (const Path& input : inputs) require_distinct(input, output);
  }
  return {outputs.begin(), outputs.end()};
}

void write_all(const std::vector<Path>& outputs, const Performance& performance) {
  for (const Path& output : outputs) {
    write_output(output, performance, tell);
    fmt::print("{}\n", output.string());
  }
}

Motion motion_to_change(const std::string& file, const std::string& animation, const std::string& bone_map,
                        bool has_character) {
  MotionFile found = motion_from(file, animation, bone_map, {});
  if (found.has_other_body && !has_character)
    tell(fmt::format("{}: the result has terpsi's own body; --character puts it on yours", file));
  settle_on_floor(found, has_character);
  return std::move(found.motion);
}

int run(const AnalyzeCall& call) {
  if (!call.output.empty()) require_extension(call.output, ".npy");
  const Song song = analyze(call.song, hints_from(call.tempo), tell,
                            feature_set_named(call.features.empty() ? "fact35" : call.features));
  if (!call.output.empty()) write_npy(call.output, Array::from(song.features));
  const Beats& beats = song.rhythm.beats;
  const std::vector<double> downbeats = beats.downbeats();
  if (call.json) {
    std::vector<std::string> sections;
    for (const auto& [from, to, kind, intensity] : song.rhythm.sections) {
      sections.push_back(fmt::format(R"({{"from": {:.3f}, "to": {:.3f}, "kind": {}, "intensity": {:.2f}}})",
                                     from, to, kind, intensity));
    }
    std::vector<std::string> stops;
    for (const auto& [from, to] : song.rhythm.stops)
      stops.push_back(fmt::format(R"({{"from": {:.3f}, "to": {:.3f}}})", from, to));
    std::vector<std::string> hits;
    for (const auto& [time, strength] : song.rhythm.hits)
      hits.push_back(fmt::format(R"({{"time": {:.3f}, "strength": {:.2f}}})", time, strength));
    fmt::print(
        "{{\"duration\": {:.3f}, \"bpm\": {:.2f}, \"pulse\": {:.2f}, \"beats\": [{:.3f}], \"downbeats\": "
        "[{:.3f}], \"sections\": [{}], \"stops\": [{}], \"hits\": [{}]}}\n",
        song.seconds, beats.bpm(), song.rhythm.pulse.mean(), fmt::join(beats.times, ", "),
        fmt::join(downbeats, ", "), fmt::join(sections, ", "), fmt::join(stops, ", "), fmt::join(hits, ", "));
    return 0;
  }
  fmt::print("duration  {} ({:.2f} s)\ntempo     {:.1f} BPM\nbeats     {}\nbars      {}\n",
             format_time(song.seconds), song.seconds, beats.bpm(), beats.times.size(), downbeats.size());
  if (!downbeats.empty()) fmt::print("first bar {:.2f} s\n", downbeats.front());
  fmt::print("stops     {}\nhits      {}\n", song.rhythm.stops.size(), song.rhythm.hits.size());
  for (const SongSection& section : song.rhythm.sections) {
    fmt::print("section   {}  kind {}, intensity {:.1f}\n", format_time(section.from), section.kind,
               section.intensity);
  }
  return 0;
}

int run(const PrepareCall& call) {
  require_writable(call.output);
  const bool is_paper = call.preset == "paper";
  const bool counts_beats = call.clock.empty() ? !is_paper : call.clock == "beats";
  const Clock clock = counts_beats ? Clock{Clock::Unit::kBeats, call.rate.value_or(16)}
                                   : Clock{Clock::Unit::kSeconds, call.rate.value_or(is_paper ? 60 : 30)};
  const FeatureSet usual = is_paper ? FeatureSet::kTm2d438 : FeatureSet::kFact35;
  const FeatureSet features = call.music_features.empty() ? usual : feature_set_named(call.music_features);
  const bool splits_as_paper = call.split.empty() ? is_paper : call.split == "paper";
  const Corpus corpus = prepare_corpus_with({call.folders.begin(), call.folders.end()},
                                            {clock, features, call.captions, call.wordings, call.features,
                                             call.pairs, splits_as_paper, call.split == "choreography"},
                                            tell);
  write_corpus(call.output, corpus);
  print_summary(corpus);
  return 0;
}

int run(const CompletionCall& call) {
  fmt::print("{}", read_file(shared_folder() / "completions" / ("terpsi." + call.shell)));
  return 0;
}

int run(const DemoCall& call) {
  require_extension(call.output, ".wav");
  write_wav(call.output, demo_track());
  fmt::print("{}\n", call.output);
  return 0;
}

}  // namespace terpsi::cli
