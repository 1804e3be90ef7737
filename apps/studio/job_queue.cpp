#include "apps/studio/job_queue.hpp"

#include <algorithm>
#include <array>

#include "apps/studio/new_id.hpp"
#include "apps/studio/refusal.hpp"
#include "core/base/watch.hpp"

namespace terpsi::studio {

JobQueue::JobQueue() : worker_([this] { work_through(); }) {}

JobQueue::~JobQueue() {
  {
    const std::lock_guard lock(mutex_);
    is_closing_ = true;
  }
  changed_.notify_all();
  worker_.join();
}

std::string JobQueue::add(Work work) {
  constexpr std::size_t kMostRemembered = 128;
  const std::lock_guard lock(mutex_);
  if (std::ranges::count(jobs_, State::kWaiting, &Job::state) >= kMostWaiting)
    throw Refusal(kTooMany, "the studio is busy with other work; try again in a moment");
  if (jobs_.size() >= kMostRemembered)
    jobs_.erase(std::ranges::find_if(jobs_, [](const auto& job) { return job->state > State::kRunning; }));
  jobs_.push_back(std::make_shared<Job>(Job{new_id(), std::move(work)}));
  changed_.notify_all();
  return jobs_.back()->id;
}

Json JobQueue::status(const std::string& id) {
  constexpr std::array kStateNames = {"waiting", "running", "done", "failed", "cancelled"};
  const std::lock_guard lock(mutex_);
  const Job& job = find(id);
  return {{"state", kStateNames[static_cast<int>(job.state)]},
          {"step", job.step},
          {"share", job.share},
          {"warnings", job.warnings},
          {"result", job.result},
          {"error", job.error}};
}

void JobQueue::cancel(const std::string& id) {
  const std::lock_guard lock(mutex_);
  Job& job = find(id);
  job.should_stop = true;
  if (job.state != State::kWaiting) return;
  job.state = State::kCancelled;
  job.work = nullptr;
}

JobQueue::Job& JobQueue::find(const std::string& id) {
  const auto found = std::ranges::find(jobs_, id, &Job::id);
  if (found == jobs_.end())
    throw Refusal(kNotFound, "the studio does not know this job; it may have been restarted");
  return **found;
}

void JobQueue::work_on(Job& job, const Work& work) {
  const Watch watch([&](std::string_view step, double share) {
    const std::lock_guard lock(mutex_);
    job.step = step;
    job.share = share;
    return !job.should_stop && !is_closing_;
  });
  const auto report = [&](std::string_view line) {
    const std::lock_guard lock(mutex_);
    if (const auto warning = warning_in(line)) job.warnings.emplace_back(*warning);
  };
  const auto end = [&](State state, Json result, std::string_view error) {
    const std::lock_guard lock(mutex_);
    job.state = state;
    job.result = std::move(result);
    job.error = error;
  };
  try {
    end(State::kDone, work(report), "");
  } catch (const Cancelled&) {
    end(State::kCancelled, nullptr, "");
  } catch (const std::bad_alloc&) {
    end(State::kFailed, nullptr, "there is not enough memory for this");
  } catch (const std::exception& error) {
    end(State::kFailed, nullptr, error.what());
  }
}

void JobQueue::work_through() {
  std::unique_lock lock(mutex_);
  while (!is_closing_) {
    const auto next = std::ranges::find(jobs_, State::kWaiting, &Job::state);
    if (next == jobs_.end()) {
      changed_.wait(lock);
      continue;
    }
    const std::shared_ptr<Job> job = *next;
    job->state = State::kRunning;
    const Work work = std::exchange(job->work, nullptr);
    lock.unlock();
    work_on(*job, work);
    lock.lock();
  }
}

}  // namespace terpsi::studio
