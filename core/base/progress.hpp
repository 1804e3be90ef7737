#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace terpsi {

/// Receives one line of news or warning for the user. The library itself never prints.
using Reporter = std::function<void(std::string_view line)>;

inline void report_nothing(std::string_view /*line*/) {}

/// What a reported line warns of. Nothing if it is only news.
std::optional<std::string_view> warning_in(std::string_view line);

/// Reports the count done and the time left, no more often than every few seconds. A Watch hears every count.
class Progress {
 public:
  /// `done` is the work finished earlier, which says nothing about the present speed.
  Progress(Reporter reporter, std::string label, Index total, Index done = 0);

  void update(Index done, std::string_view detail = {});

 private:
  using Time = std::chrono::steady_clock::time_point;

  Reporter reporter_;
  std::string label_;
  Index total_;
  Index done_at_start_;
  Time started_ = std::chrono::steady_clock::now();
  Time reported_ = started_;
};

}  // namespace terpsi
