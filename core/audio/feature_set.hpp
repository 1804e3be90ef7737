#pragma once

#include <string_view>

#include "core/base/index.hpp"

namespace terpsi {

enum class FeatureSet {
  kFact35,       ///< fact_features(), at 60 fps.
  kBailando438,  ///< bailando_features(), at 60 fps, as the metrics read them.
  kTm2d438,      ///< bailando_features() of the sound at an eighth of the rate, at 7.5 fps: TM2D's input.
  kGiven,  ///< Computed elsewhere, such as Jukebox's: any columns, in rows spread evenly over the sound.
  kDanceAnyWay,  ///< danceanyway_features(), at about 44 fps.
};

/// "fact35", "bailando438", "tm2d438", "given" or "danceanyway", and back.
std::string_view name_of(FeatureSet set);
FeatureSet feature_set_named(std::string_view name);

/// These throw for kGiven.
Index columns_of(FeatureSet set);
double fps_of(FeatureSet set);

}  // namespace terpsi
