#include "core/models/loading.hpp"

#include <algorithm>

#include "core/base/installed.hpp"
#include "core/base/mapped_archive.hpp"
#include "core/base/parallel.hpp"
#include "core/base/text.hpp"
#include "core/models/trainable.hpp"
#include "core/tensor/kernels.hpp"

namespace terpsi {
namespace {

ModelLoader chosen_loader = load_light_model;

/// Gives the weights of a network their values, straight from the mapped file.
class WeightReader {
 public:
  explicit WeightReader(const ArchiveView& archive) : archive_(archive) {}

  void fill(const nn::Module& model) const {
    Matrices matrices;
    fill_but_matrices(model, "", matrices);
    // Neighbours are alike in size, so each thread takes every other one.
    in_halves(std::size_t{2}, [&](std::size_t first, std::size_t /*end*/) {
      for (std::size_t at = first; at < matrices.size(); at += 2)
        fill(*matrices[at].second, matrices[at].first);
    });
  }

 private:
  using Matrices = std::vector<std::pair<std::string, tensor::PackedMatrix*>>;

  void fill_but_matrices(const nn::Module& module, const std::string& prefix, Matrices& matrices) const {
    for (const auto& [name, tensor] : module.tensors()) fill(tensor, prefix + name);
    for (const auto& [name, matrix] : module.matrices()) matrices.emplace_back(prefix + name, matrix.get());
    for (const auto& [name, child] : module.children())
      fill_but_matrices(*child, prefix + name + ".", matrices);
  }

  void fill(const nn::Tensor& tensor, const std::string& name) const {
    const StoredArray& stored = archive_.array(name, tensor.sizes().vec());
    if (const std::uint16_t* halves = stored.halves(); halves != nullptr && tensor.is_contiguous())
      return require_finite_array(name, kernels::widen(halves, tensor.numel(), tensor.data_ptr<float>()));
    tensor.copy_(decoded(stored, name));
  }

  void fill(tensor::PackedMatrix& matrix, const std::string& name) const {
    const StoredArray& stored = archive_.array(name, matrix.sizes().vec());
    if (const std::uint16_t* halves = stored.halves())
      return require_finite_array(name, matrix.assign(halves));
    matrix.assign(decoded(stored, name));
  }

  static nn::Tensor decoded(const StoredArray& stored, const std::string& name) {
    nn::Tensor values = nn::to_tensor(stored.decoded());
    require_finite_array(name, Curve::Map(values.data_ptr<float>(), values.numel()).allFinite());
    return values;
  }

  const ArchiveView& archive_;
};

bool is_shipped(const std::string& name) {
  return std::ranges::count(family_names(false), lower_case(name)) +
             std::ranges::count(family_names(true), lower_case(name)) >
         0;
}

}  // namespace

Json describe(Clock clock) {
  return {{"unit", clock.unit == Clock::Unit::kBeats ? "beats" : "seconds"}, {"rate", clock.rate}};
}

Clock clock_from(const Json& description) {
  const std::string unit = description.at("unit");
  const int rate = description.at("rate");
  if ((unit != "beats" && unit != "seconds") || rate < 1 || rate > 240)
    throw Error("its clock is not a known one");
  return {unit == "beats" ? Clock::Unit::kBeats : Clock::Unit::kSeconds, rate};
}

Json description_of(const ModelSpec& spec) {
  Json description = {{"model", spec.name},
                      {"config", spec.config},
                      {"clock", describe(spec.clock)},
                      {"styles", spec.styles},
                      {"words", spec.words},
                      {"actions", spec.actions},
                      {"music_features", name_of(spec.music_features)}};
  if (spec.given_columns > 0) description["given_columns"] = spec.given_columns;
  if (!spec.music_words.empty()) description["music_words"] = spec.music_words;
  if (!spec.caption_words.empty()) description["caption_words"] = spec.caption_words;
  if (!spec.word_pieces.empty()) description["word_pieces"] = spec.word_pieces;
  return description;
}

ModelSpec spec_from(const Json& description) {
  const std::vector<std::string> none;  // version 1 has no text, and one set of features
  return {description.at("model"),
          description.at("config"),
          clock_from(description.at("clock")),
          description.at("styles"),
          description.value("words", none),
          description.value("actions", none),
          feature_set_named(description.value("music_features", "fact35")),
          description.value("given_columns", Index{0}),
          description.value("music_words", none),
          description.value("caption_words", none),
          description.value("word_pieces", "")};
}

std::vector<std::string> model_names() {
  return family_names(false);
}

Path shipped_weights(std::string_view name) {
  return weights_folder() / fmt::format("{}.safetensors", family_name(name));
}

Path model_file(const std::string& name_or_file) {
  const bool is_file = !is_shipped(name_or_file) && (name_or_file.find_first_of("./") != std::string::npos ||
                                                     std::filesystem::exists(name_or_file));
  return is_file ? Path(name_or_file) : shipped_weights(name_or_file);
}

std::unique_ptr<Model> load_light_model(const std::string& name_or_file) {
  const Path file = model_file(name_or_file);
  return about_json_file(file, [&] {
    const ArchiveView archive = view_archive(file, kModelFormat);
    auto model = create_model(spec_from(archive.description));
    WeightReader(archive).fill(*model);
    return model;
  });
}

void load_models_with(ModelLoader loader) {
  chosen_loader = loader;
}

std::unique_ptr<Model> load_model(const std::string& name_or_file) {
  return chosen_loader(name_or_file);
}

}  // namespace terpsi
