#include <algorithm>

#include "judges/judge.hpp"
#include "placed_model.hpp"
#include "terpsi/base/files.hpp"
#include "terpsi/base/installed.hpp"
#include "terpsi/base/text.hpp"
#include "terpsi/models/danceanyway/danceanyway.hpp"
#include "terpsi/models/fact/fact.hpp"
#include "terpsi/models/mcm/mcm.hpp"
#include "terpsi/models/tm2d/tm2d.hpp"
#include "terpsi/models/trainable.hpp"
#include "terpsi/models/unimumo/unimumo.hpp"
#include "terpsi/models/verve/verve.hpp"
#include "terpsi/nn/tuned.hpp"

namespace terpsi {
namespace {

struct Family {
  std::string_view name;
  Json (*preset)(std::string_view);
  std::unique_ptr<TrainableModel> (*create)(const ModelSpec&);
  bool is_judge = false;
  ModelSpec (*fit_to)(ModelSpec, const Corpus&) = nullptr;
};

constexpr std::array kFamilies = {
    Family{"verve", verve::preset, verve::create, false, verve::fit_to},
    Family{"tm2d", tm2d::preset, tm2d::create},
    Family{"mcm", mcm::preset, mcm::create},
    Family{"fact", fact::preset, fact::create},
    Family{"danceanyway", danceanyway::preset, danceanyway::create},
    Family{"unimumo", unimumo::preset, unimumo::create, false, unimumo::fit_to},
    Family{"motion-predictor", judges::predictor_preset, judges::create_predictor, true},
    Family{"text-evaluator", judges::evaluator_preset, judges::create_evaluator, true}};

std::vector<std::string> family_names(bool of_judges) {
  std::vector<std::string> names;
  for (const Family& family : kFamilies) {
    if (family.is_judge == of_judges) names.emplace_back(family.name);
  }
  return names;
}

const Family& family_named(std::string_view name) {
  const auto* found = std::ranges::find(kFamilies, lower_case(name), &Family::name);
  if (found == kFamilies.end())
    throw Error("this terpsi has no model '{}'; it has {}, and for scoring {}", excerpt(name),
                fmt::join(family_names(false), ", "), fmt::join(family_names(true), ", "));
  return *found;
}

}  // namespace

std::vector<std::string> model_names() {
  return family_names(false);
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

std::unique_ptr<TrainableModel> create_model_for(const ModelSpec& spec, const Corpus& corpus) {
  const auto fit_to = family_named(spec.name).fit_to;
  return create_model(fit_to != nullptr ? fit_to(spec, corpus) : spec);
}

Archive to_archive(const TrainableModel& model) {
  const ModelSpec& spec = model.spec();
  Archive archive{{{"model", spec.name},
                   {"config", spec.config},
                   {"clock", describe(spec.clock)},
                   {"styles", spec.styles},
                   {"words", spec.words},
                   {"actions", spec.actions},
                   {"music_features", name_of(spec.music_features)}},
                  {}};
  if (spec.given_columns > 0) archive.description["given_columns"] = spec.given_columns;
  if (!spec.music_words.empty()) archive.description["music_words"] = spec.music_words;
  if (!spec.caption_words.empty()) archive.description["caption_words"] = spec.caption_words;
  if (!spec.word_pieces.empty()) archive.description["word_pieces"] = spec.word_pieces;
  nn::store(nn::state_of(model), archive);
  return archive;
}

std::unique_ptr<TrainableModel> from_archive(const Archive& archive) {
  const Json& description = archive.description;
  const std::vector<std::string> none;  // version 1 has no text, and one set of features
  auto model = create_model({description.at("model"), description.at("config"),
                             clock_from(description.at("clock")), description.at("styles"),
                             description.value("words", none), description.value("actions", none),
                             feature_set_named(description.value("music_features", "fact35")),
                             description.value("given_columns", 0L), description.value("music_words", none),
                             description.value("caption_words", none), description.value("word_pieces", "")});
  nn::restore(nn::state_of(*model), archive);
  model->eval();
  return model;
}

Path shipped_weights(std::string_view name) {
  return weights_folder() / fmt::format("{}.safetensors", family_named(name).name);
}

Path model_file(const std::string& name_or_file) {
  const bool is_known = std::ranges::count(kFamilies, lower_case(name_or_file), &Family::name) > 0;
  const bool is_file = !is_known && (name_or_file.find_first_of("./") != std::string::npos ||
                                     std::filesystem::exists(name_or_file));
  return is_file ? Path(name_or_file) : shipped_weights(name_or_file);
}

std::unique_ptr<Model> load_model(const std::string& name_or_file) {
  return load_model_on({}, name_or_file);
}

std::unique_ptr<Model> load_model_on(const Device& device, const std::string& name_or_file) {
  const nn::Placement placement(device);
  const Path file = model_file(name_or_file);
  auto model = about_json_file(file, [&] { return from_archive(read_archive(file, kModelFormat)); });
  if (!placement.device.is_cpu() || placement.is_mixed) return placed(std::move(model), placement);
  if (model->dances_step_by_step()) nn::pack_weights(model->stepping_part());
  return model;
}

}  // namespace terpsi
