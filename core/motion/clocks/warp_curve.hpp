#pragma once

#include <vector>

namespace terpsi {

/// A frame of the music, and the frame of the motion that is shown then.
struct Meeting {
  double target, source;
};

/// The motion's frame for each of the music's, to past its `last`. They pass through `meetings`, which start
/// at {0, 0}, as far as the limits of speed allow. For `accent` see WarpOptions.
std::vector<double> frames_through(const std::vector<Meeting>& meetings, double accent, double last);

}  // namespace terpsi
