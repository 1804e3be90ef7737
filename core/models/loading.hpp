#pragma once

#include "core/base/archive.hpp"
#include "core/models/model.hpp"

/// Model files.
namespace terpsi {

inline constexpr ArchiveFormat kModelFormat = {"model", 7};

/// {"unit": "beats", "rate": 16}, and back.
Json describe(Clock clock);
Clock clock_from(const Json& description);

/// As a model file describes it, and back.
Json description_of(const ModelSpec& spec);
ModelSpec spec_from(const Json& description);

/// What load_model() calls, unless it has been given another way to load.
std::unique_ptr<Model> load_light_model(const std::string& name_or_file);

using ModelLoader = std::unique_ptr<Model> (*)(const std::string& name_or_file);
/// Call it before any other thread loads a model.
void load_models_with(ModelLoader loader);

}  // namespace terpsi
