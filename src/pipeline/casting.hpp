#pragma once

#include "terpsi/pipeline/arranging.hpp"
#include "terpsi/pipeline/dance.hpp"

namespace terpsi {

/// Has DanceOptions::actor dance to the same song with the `prompts`, and lays their ranges into the
/// arrangement.
void cast_actor(const Arrangement& arrangement, const Song& song, const std::vector<Prompt>& prompts,
                const DanceOptions& options, Random& random);

}  // namespace terpsi
