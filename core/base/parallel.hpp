#pragma once

#include <future>
#include <utility>

namespace terpsi {

/// Starts `work` on a thread of its own. Where there are no threads, as in WebAssembly, it runs when its
/// result is asked for.
template <typename Work>
auto in_background(Work&& work) {
#ifdef __EMSCRIPTEN__
  return std::async(std::launch::deferred, std::forward<Work>(work));
#else
  return std::async(std::launch::async, std::forward<Work>(work));
#endif
}

/// Calls `work(first, end)` for each half of `count` things, side by side.
template <typename Count, typename Work>
void in_halves(Count count, const Work& work) {
  auto later = in_background([&] { work(count / 2, count); });
  work(Count{0}, count / 2);
  later.get();
}

}  // namespace terpsi
