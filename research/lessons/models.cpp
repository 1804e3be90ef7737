#include "research/lessons/models.hpp"

#include <algorithm>

#include "research/lessons/unimumo/fitting.hpp"
#include "research/lessons/verve/fitting.hpp"

namespace terpsi {

bool TrainableModel::reads_music_of(const Corpus& corpus) const {
  return corpus.music_features == spec_.music_features && corpus.given_columns == spec_.given_columns;
}

void TrainableModel::inherit(const TrainableModel& earlier) {
  const torch::NoGradGuard no_gradients;
  const auto sources = nn::state_of(earlier);
  const auto own_rows = row_names();
  const auto earlier_rows = earlier.row_names();
  for (const auto& [tensor_name, tensor] : nn::state_of(*this)) {
    if (!sources.contains(tensor_name)) continue;
    const nn::Tensor& source = sources.at(tensor_name);
    const Index first_fixed = own_rows.contains(tensor_name) ? 1 : 0;
    if (source.sizes().slice(first_fixed) != tensor.sizes().slice(first_fixed)) {
      throw Error("its array '{}' is {}, but the configuration needs {}", tensor_name,
                  describe(source.sizes().vec()), describe(tensor.sizes().vec()));
    }
    if (first_fixed == 0) {
      tensor.copy_(source);
      continue;
    }
    const auto& known = earlier_rows.at(tensor_name);
    for (Index row = 0; row < tensor.size(0); ++row) {
      const auto found = std::ranges::find(known, own_rows.at(tensor_name)[row]);
      if (found != known.end()) tensor[row].copy_(source[found - known.begin()]);
    }
  }
}

std::unique_ptr<TrainableModel> create_model_for(const ModelSpec& spec, const Corpus& corpus) {
  const std::string_view family = family_name(spec.name);
  if (family == "verve") return create_model(verve::fit_to(spec, corpus));
  return create_model(family == "unimumo" ? unimumo::fit_to(spec, corpus) : spec);
}

Archive to_archive(const TrainableModel& model) {
  Archive archive{description_of(model.spec()), {}};
  nn::store(nn::state_of(model), archive);
  return archive;
}

std::unique_ptr<TrainableModel> from_archive(const Archive& archive) {
  auto model = create_model(spec_from(archive.description));
  nn::restore(nn::state_of(*model), archive);
  model->eval();
  return model;
}

std::unique_ptr<TrainableModel> load_trainable_model(const std::string& name_or_file) {
  const Path file = model_file(name_or_file);
  return about_json_file(file, [&] { return from_archive(read_archive(file, kModelFormat)); });
}

}  // namespace terpsi
