#pragma once

#include "research/evaluation/evaluate.hpp"

namespace terpsi::evaluation {

/// One call of evaluate(): what was asked, and the result so far.
class Job {
 public:
  Job(const EvaluationRequest& asked, const Reporter& reporter) : request(asked), report(reporter) {}

  const EvaluationRequest& request;
  const Reporter& report;
  Evaluation result;

  /// The same numbers for every score, so that none depends on which others are taken.
  [[nodiscard]] Random random() const { return Random(request.seed); }

  void warn(const std::string& warning);
  void leave_out(const Path& file, std::string_view reason);

  /// Runs `work`, and returns whether it could use `file`. If not, the file is listed as left out.
  bool attempt(const Path& file, const std::function<void()>& work);

  /// Adds the mean over `clips` of each of their values to `scores`.
  void average(const std::vector<ScoredClip>& clips, std::map<std::string, Score>& scores) const;

  /// Warns if either set has too few samples for a Fréchet distance on `features` numbers.
  void check_sizes(std::string_view key, Index samples, Index references, Index features);
};

/// "a, b and 7 more"
std::string some_of(const std::vector<std::string>& names);

/// "1 clip", "2 clips"
std::string counted(std::size_t count, std::string_view noun);

/// Each adds its scores to the job's result.
void score_motions(Job& job);
void score_music(Job& job);
void score_captions(Job& job);
void score_vectors(Job& job);

}  // namespace terpsi::evaluation
