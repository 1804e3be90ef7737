#include "core/base/watch.hpp"

#include <algorithm>
#include <utility>

namespace terpsi {
namespace {

thread_local const Watch::Listener* newest_listener = nullptr;

}  // namespace

Watch::Watch(Listener listener)
    : listener_(std::move(listener)), outer_(std::exchange(newest_listener, &listener_)) {}

Watch::~Watch() {
  newest_listener = outer_;
}

void reached(std::string_view step, Index done, Index total) {
  if (newest_listener == nullptr || !*newest_listener) return;
  const double share = total > 0 ? static_cast<double>(done) / static_cast<double>(total) : 0;
  if (!(*newest_listener)(step, std::clamp(share, 0.0, 1.0))) throw Cancelled();
}

}  // namespace terpsi
