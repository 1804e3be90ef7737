#include "research/evaluation/evaluate.hpp"

#include "io/sound/decode.hpp"
#include "research/evaluation/folders.hpp"
#include "research/evaluation/job.hpp"

namespace terpsi {
namespace {

void score_subject(evaluation::Job& job) {
  const EvaluationRequest& request = job.request;
  const SubjectKind kind = kind_of_subject(request.subject);
  if (kind == SubjectKind::kMotion) return evaluation::score_motions(job);
  const std::string_view content = kind == SubjectKind::kMusic ? "sound" : "text";
  if (request.reference.empty())
    throw FileError(request.subject, "holds {} and no motion, and {} is scored against a --reference",
                    content, content);
  if (!request.music.empty() || !request.training.empty())
    throw FileError(request.subject, "holds {}, but --music and --training are for scoring motion", content);
  return kind == SubjectKind::kMusic ? evaluation::score_music(job) : evaluation::score_captions(job);
}

}  // namespace

SubjectKind kind_of_subject(const Path& subject) {
  if (evaluation::holds_motion(subject)) return SubjectKind::kMotion;
  if (!evaluation::files_of(subject, has_sound_extension).empty()) return SubjectKind::kMusic;
  if (!evaluation::files_of(subject, evaluation::is_text_file).empty()) return SubjectKind::kCaptions;
  throw FileError(subject,
                  "holds nothing to score: no motion (.bvh .glb .fbx .pkl .npy .npz), sound or captions");
}

Evaluation evaluate(const EvaluationRequest& request, const Reporter& report) {
  const bool has_vectors = request.frechet || request.kl || request.cosine;
  if (request.subject.empty() && !has_vectors) throw Error("there is nothing to score");
  for (const auto& fps : {request.fps, request.reference_fps}) {
    if (const double rate = fps.value_or(1); !(rate >= 1 && rate <= 1000))
      throw Error("the frame rate must be between 1 and 1000, not {}", rate);
  }
  for (const Path& path : {request.subject, request.reference, request.music, request.training}) {
    if (!path.empty()) evaluation::require_present(path);
  }
  evaluation::Job job(request, report);
  job.result.subject = "Embeddings";
  if (has_vectors) evaluation::score_vectors(job);
  if (!request.subject.empty()) score_subject(job);
  job.result.method.emplace_back(
      "Intervals: bootstrap over the scored clips, with the reference held fixed.");
  return std::move(job.result);
}

}  // namespace terpsi
