#include "core/base/progress.hpp"

#include "core/base/text.hpp"
#include "core/base/watch.hpp"

namespace terpsi {

std::optional<std::string_view> warning_in(std::string_view line) {
  constexpr std::string_view kWarning = "warning: ";
  return line.starts_with(kWarning) ? std::optional(line.substr(kWarning.size())) : std::nullopt;
}

Progress::Progress(Reporter reporter, std::string label, Index total, Index done)
    : reporter_(std::move(reporter)), label_(std::move(label)), total_(total), done_at_start_(done) {}

void Progress::update(Index done, std::string_view detail) {
  reached(label_, done, total_);
  const auto now = std::chrono::steady_clock::now();
  if (now - reported_ < std::chrono::seconds(5) || done <= done_at_start_) return;
  reported_ = now;
  const double elapsed = std::chrono::duration<double>(now - started_).count();
  const double left =
      elapsed * static_cast<double>(total_ - done) / static_cast<double>(done - done_at_start_);
  reporter_(fmt::format("{} {}/{}, {} left{}{}", label_, done, total_, format_time(left),
                        detail.empty() ? "" : ", ", detail));
}

}  // namespace terpsi
