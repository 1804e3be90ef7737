#pragma once

#include <csignal>

namespace terpsi::cli {

inline volatile std::sig_atomic_t stop_requested = 0;

/// From now on, `signal` sets stop_requested.
inline void stop_on(int signal) {
  std::signal(signal, [](int /*signal*/) { stop_requested = 1; });
}

inline void catch_stop_signals() {
  stop_on(SIGINT);
  stop_on(SIGTERM);
}

}  // namespace terpsi::cli
