#pragma once

#include <memory>

#include "core/base/error.hpp"
#include "research/evaluation/evaluation.hpp"
#include "research/metrics/prediction.hpp"
#include "research/metrics/protocol.hpp"
#include "research/metrics/text_motion.hpp"

/// Files in, scores out:
///
///     const auto result = terpsi::evaluate({.subject = "dances", .reference = "aist/motions", .music =
///     "songs"}); const double fid = result.scores.at("fid_k").estimate.value;
namespace terpsi {

enum class SubjectKind { kMotion, kMusic, kCaptions };

/// What a file or folder holds. Motion wins over sound, and sound over text.
SubjectKind kind_of_subject(const Path& subject);

enum class UpAxis { kY, kZ };

/// Two sets of vectors. Each is a .npy file with a row for each clip, or a folder with a file for each.
using VectorFiles = std::array<Path, 2>;

/// Only the subject, or one pair of VectorFiles, is needed. Each further field adds scores.
struct EvaluationRequest {
  Path subject;    ///< A folder or one file: motions, sounds or captions.
  Path reference;  ///< Real ones of the same kind.
  Path
      music;  ///< A folder or one file: sounds, their features or beat lists. By default, beside the motions.
  Path training;  ///< A corpus or a folder of motions, to look for copies of.
  metrics::Protocol protocol = metrics::Protocol::kBailando;
  std::optional<double> fps, reference_fps;  ///< Of arrays, in place of the rate that their shape suggests.
  std::optional<UpAxis> up;     ///< Of the subject's arrays and BVH files, in place of the one that is found.
  double start = 0;             ///< The music's time at the motions' time 0.
  std::vector<double> moments;  ///< The seconds at which MPD is taken; by default, all along.
  bool held_out_only = false;   ///< Of captioned motion, use only the validation and test splits.
  std::uint64_t seed = 0;       ///< Of resamples and runs.
  std::shared_ptr<const metrics::MotionPredictor> predictor;
  std::shared_ptr<const metrics::TextEvaluator> evaluator;
  std::string predictor_name, evaluator_name;  ///< For the record.
  std::optional<VectorFiles> frechet;          ///< Embeddings of generated and of real sound.
  std::optional<VectorFiles> kl;      ///< A classifier's outputs for generated and for real sound, in pairs.
  std::optional<VectorFiles> cosine;  ///< Embeddings of sounds and of their texts, in pairs.
};

/// A file that cannot be used is listed in the result, and the others are scored. Throws if none is left.
/// `report` hears of progress, and of each warning as it arises.
Evaluation evaluate(const EvaluationRequest& request, const Reporter& report = report_nothing);

}  // namespace terpsi
