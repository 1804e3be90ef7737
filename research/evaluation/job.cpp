#include "research/evaluation/job.hpp"

#include <algorithm>

#include "core/base/text.hpp"

namespace terpsi::evaluation {

void Job::warn(const std::string& warning) {
  report("warning: " + printable(warning));
  result.warnings.push_back(warning);
}

void Job::leave_out(const Path& file, std::string_view reason) {
  report(printable(fmt::format("warning: left out {}: {}", file.string(), reason)));
  result.left_out.push_back({file.string(), std::string(reason)});
}

bool Job::attempt(const Path& file, const std::function<void()>& work) {
  try {
    work();
    return true;
  } catch (const Error& error) {
    const std::string_view message = error.what();
    const std::string prefix = file.string() + ": ";
    leave_out(file, message.substr(message.starts_with(prefix) ? prefix.size() : 0));
    return false;
  }
}

void Job::average(const std::vector<ScoredClip>& clips, std::map<std::string, Score>& scores) const {
  std::map<std::string, std::vector<double>> columns;
  for (const ScoredClip& clip : clips) {
    for (const auto& [key, value] : clip.values) columns[key].push_back(value);
  }
  for (const auto& [key, values] : columns)
    scores[key] = {metrics::bootstrap_mean(values, random()), std::ssize(values)};
}

void Job::check_sizes(std::string_view key, Index samples, Index references, Index features) {
  if (std::min(samples, references) >= 2 * features) return;
  warn(
      fmt::format("the sets are too small for {} to mean much: {} and {} samples of {} features, where each "
                  "should have at least {}. "
                  "It is biased upwards, so compare it only with sets of the same sizes",
                  key, samples, references, features, 2 * features));
}

std::string some_of(const std::vector<std::string>& names) {
  constexpr std::size_t kMostNamed = 20;
  if (names.size() <= kMostNamed) return fmt::format("{}", fmt::join(names, ", "));
  return fmt::format("{} and {} more", fmt::join(std::span(names).first(kMostNamed), ", "),
                     names.size() - kMostNamed);
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace terpsi::evaluation
