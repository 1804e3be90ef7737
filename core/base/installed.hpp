#pragma once

#include "core/base/error.hpp"

namespace terpsi {

/// The share/terpsi that goes with this program or library. It holds weights/, web/ and completions/.
Path shared_folder();

/// Where the shipped models are: the folder TERPSI_WEIGHTS, or else in shared_folder().
Path weights_folder();

/// The built pages of the studio and the player. Throws, saying how to get them, if they were left out.
Path web_folder();

}  // namespace terpsi
