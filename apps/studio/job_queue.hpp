#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "core/base/json.hpp"
#include "core/base/progress.hpp"

namespace terpsi::studio {

/// Does jobs one at a time, in order, and remembers how the last ones ended. Several threads may use it.
class JobQueue {
 public:
  using Work = std::function<Json(const Reporter&)>;

  static constexpr Index kMostWaiting = 8;

  JobQueue();
  ~JobQueue();
  JobQueue(const JobQueue&) = delete;
  JobQueue& operator=(const JobQueue&) = delete;

  /// Returns the job's id. Throws a Refusal if too many are waiting.
  std::string add(Work work);
  /// Its state, step, share and warnings, and in the end its result or error. This and cancel() throw a
  /// Refusal if there is no such job.
  Json status(const std::string& id);
  void cancel(const std::string& id);

 private:
  enum class State { kWaiting, kRunning, kDone, kFailed, kCancelled };

  struct Job {
    std::string id;
    Work work;
    State state = State::kWaiting;
    bool should_stop = false;
    std::string step, error;
    double share = 0;
    std::vector<std::string> warnings;
    Json result;
  };

  Job& find(const std::string& id);
  void work_on(Job& job, const Work& work);
  void work_through();

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::shared_ptr<Job>> jobs_;  // the oldest first
  bool is_closing_ = false;
  std::thread worker_;
};

}  // namespace terpsi::studio
