#pragma once

#include <set>

#include "core/base/progress.hpp"
#include "research/corpus/captions.hpp"

namespace terpsi {

/// Cuts the captioned stretches out of their files. A take is held out whole: if a caption says so, if its
/// name is in `held_out_names`, or, where nothing is said, if it is every tenth. What cannot be used is
/// reported and left out.
std::vector<Action> import_actions(const std::vector<Caption>& captions,
                                   const std::set<std::string>& held_out_names, const Reporter& report);

}  // namespace terpsi
