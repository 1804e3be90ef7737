#pragma once

#include <exception>
#include <functional>
#include <string_view>

#include "core/base/index.hpp"

namespace terpsi {

/// What work throws when its Watch stops it. It is no Error, so nothing takes it for a bad file and goes on.
class Cancelled : public std::exception {
 public:
  [[nodiscard]] const char* what() const noexcept override { return "cancelled"; }
};

/// While it lives, hears how far the library's work on this thread is, and can stop it.
class Watch {
 public:
  /// `share` runs from 0 to 1 within each step, such as "dancing". Return false to cancel. It is called
  /// often, so keep it quick.
  using Listener = std::function<bool(std::string_view step, double share)>;

  explicit Watch(Listener listener);
  ~Watch();
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;

 private:
  Listener listener_;
  const Listener* outer_;
};

/// Tells this thread's newest Watch, if it has one, that `done` of `total` is done. Throws Cancelled if that
/// says so.
void reached(std::string_view step, Index done, Index total);

}  // namespace terpsi
