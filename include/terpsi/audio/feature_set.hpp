#pragma once

#include <string_view>

namespace terpsi {

enum class FeatureSet {
  kFact35,       ///< fact_features(), at 60 fps.
  kBailando438,  ///< bailando_features(), at 60 fps, as the metrics read them.
  kTm2d438,      ///< bailando_features() of the sound at an eighth of the rate, at 7.5 fps: TM2D's input.
};

/// "fact35", "bailando438" or "tm2d438", and back.
std::string_view name_of(FeatureSet set);
FeatureSet feature_set_named(std::string_view name);

long columns_of(FeatureSet set);
double fps_of(FeatureSet set);

}  // namespace terpsi
