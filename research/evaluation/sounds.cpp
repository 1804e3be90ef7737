#include "research/evaluation/folders.hpp"
#include "research/evaluation/job.hpp"
#include "research/metrics/music.hpp"

namespace terpsi::evaluation {
namespace {

ScoredClip compare_onsets(const Path& generated, const Path& real, const Reporter& report) {
  const Sound made = decode_sound(generated, {.rate = metrics::kOnsetRate}, report);
  const Sound wanted = decode_sound(real, {.rate = metrics::kOnsetRate, .duration = made.seconds()}, report);
  if (wanted.seconds() < 0.25) throw Error("at {:.2f} s, it or its reference is too short", wanted.seconds());
  ScoredClip scored{generated.filename().string(), "against " + real.filename().string()};
  for (const auto rule : {metrics::OnsetRule::kD2mGan, metrics::OnsetRule::kLoris}) {
    const auto match =
        metrics::match_beats(metrics::onset_seconds(made, rule), metrics::onset_seconds(wanted, rule), rule);
    const std::string prefix = rule == metrics::OnsetRule::kLoris ? "loris" : "beats";
    if (match) scored.values.insert({{prefix + "_coverage", match->coverage}, {prefix + "_hit", match->hit}});
  }
  if (scored.values.empty()) throw Error("its reference, {}, has no onset", real.filename().string());
  return scored;
}

}  // namespace

void score_music(Job& job) {
  const EvaluationRequest& request = job.request;
  std::map<std::string, Path> real;
  std::vector<std::string> names;
  for (const Path& file : files_under(request.reference, has_sound_extension))
    real.emplace(names.emplace_back(bare_name(file)), file);
  if (real.empty()) throw FileError(request.reference, "holds no sound");
  const bool is_one_file = !std::filesystem::is_directory(request.reference);
  const auto files = files_of(request.subject, has_sound_extension);
  Progress progress(job.report, "sound", std::ssize(files));
  auto& clips = job.result.clips;
  Index done = 0;
  for (const Path& file : files) {
    job.attempt(file, [&] {
      const auto partner = is_one_file ? names.front() : partner_of(bare_name(file), names);
      if (!partner) throw Error("the reference has no sound of a like name");
      clips.push_back(compare_onsets(file, real.at(*partner), job.report));
    });
    progress.update(++done);
  }
  if (clips.empty()) throw FileError(request.subject, "none of its sounds can be used");
  std::vector<std::string> partly;
  for (const ScoredClip& clip : clips) {
    if (!clip.values.contains("beats_hit") || !clip.values.contains("loris_hit")) partly.push_back(clip.name);
  }
  if (!partly.empty())
    job.warn("only one of the two rules finds an onset in the references of these: " + some_of(partly));
  job.average(clips, job.result.scores);
  job.result.subject = fmt::format("{} of {}, against {}", counted(clips.size(), "sound"),
                                   request.subject.string(), request.reference.string());
  job.result.method.emplace_back(
      "Beats: onsets at 22050 Hz in bins of one second, as D2M-GAN and LORIS pick them. A reference is cut "
      "to its sound's length.");
}

}  // namespace terpsi::evaluation
