#include "core/audio/feature_set.hpp"

#include <algorithm>
#include <array>

#include "core/audio/features.hpp"
#include "core/base/text.hpp"

namespace terpsi {
namespace {

constexpr std::array<std::string_view, 5> kFeatureSetNames = {"fact35", "bailando438", "tm2d438", "given",
                                                              "danceanyway"};

void require_built_in(FeatureSet set) {
  if (set == FeatureSet::kGiven)
    throw Error("precomputed features cannot be used here; mcm takes them, as does fact");
}

}  // namespace

std::string_view name_of(FeatureSet set) {
  return kFeatureSetNames.at(static_cast<std::size_t>(set));
}

FeatureSet feature_set_named(std::string_view name) {
  const auto found = std::ranges::find(kFeatureSetNames, name);
  if (found == kFeatureSetNames.end())
    throw Error("there are no features '{}'; there are {}", excerpt(name), fmt::join(kFeatureSetNames, ", "));
  return static_cast<FeatureSet>(found - kFeatureSetNames.begin());
}

Index columns_of(FeatureSet set) {
  require_built_in(set);
  if (set == FeatureSet::kDanceAnyWay) return kDanceAnyWayColumns;
  return set == FeatureSet::kFact35 ? kFactColumns : kBailandoColumns;
}

double fps_of(FeatureSet set) {
  require_built_in(set);
  if (set == FeatureSet::kDanceAnyWay) return kDanceAnyWayRate / 512.0;
  return set == FeatureSet::kTm2d438 ? kFeatureFps / 8 : kFeatureFps;
}

}  // namespace terpsi
