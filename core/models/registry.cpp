#include <algorithm>

#include "core/base/text.hpp"
#include "core/models/danceanyway/danceanyway.hpp"
#include "core/models/fact/fact.hpp"
#include "core/models/judges/judge.hpp"
#include "core/models/mcm/mcm.hpp"
#include "core/models/tm2d/tm2d.hpp"
#include "core/models/trainable.hpp"
#include "core/models/unimumo/unimumo.hpp"
#include "core/models/verve/verve.hpp"

namespace terpsi TERPSI_BACK_END {
namespace {

struct Family {
  std::string_view name;
  Json (*preset)(std::string_view);
  std::unique_ptr<TrainableModel> (*create)(const ModelSpec&);
  bool is_judge = false;
};

constexpr std::array kFamilies = {
    Family{"verve", verve::preset, verve::create},
    Family{"tm2d", tm2d::preset, tm2d::create},
    Family{"mcm", mcm::preset, mcm::create},
    Family{"fact", fact::preset, fact::create},
    Family{"danceanyway", danceanyway::preset, danceanyway::create},
    Family{"unimumo", unimumo::preset, unimumo::create},
    Family{"motion-predictor", judges::predictor_preset, judges::create_predictor, true},
    Family{"text-evaluator", judges::evaluator_preset, judges::create_evaluator, true}};

const Family& family_named(std::string_view name) {
  const auto found = std::ranges::find(kFamilies, lower_case(name), &Family::name);
  if (found == kFamilies.end())
    throw Error("this terpsi has no model '{}'; it has {}, and for scoring {}", excerpt(name),
                fmt::join(family_names(false), ", "), fmt::join(family_names(true), ", "));
  return *found;
}

}  // namespace

std::vector<std::string> family_names(bool of_judges) {
  std::vector<std::string> names;
  for (const Family& family : kFamilies) {
    if (family.is_judge == of_judges) names.emplace_back(family.name);
  }
  return names;
}

std::string_view family_name(std::string_view typed) {
  return family_named(typed).name;
}

Json preset_config(std::string_view model, std::string_view preset) {
  return family_named(model).preset(preset);
}

std::unique_ptr<TrainableModel> create_model(const ModelSpec& spec) {
  const Family& family = family_named(spec.name);
  if (spec.styles.empty() && !family.is_judge)
    throw Error("a model needs at least one style, and so a dance with a known beat");
  nn::require_range("given_columns", static_cast<double>(spec.given_columns), 0, 1e5);
  return family.create(spec);
}

}  // namespace TERPSI_BACK_END
