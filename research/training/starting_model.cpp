#include "research/training/starting_model.hpp"

#include "core/base/files.hpp"
#include "core/base/text.hpp"
#include "core/nn/bert_text.hpp"
#include "core/nn/clip_text.hpp"
#include "core/nn/encodec.hpp"
#include "core/nn/t5.hpp"
#include "research/corpus/action_sampler.hpp"
#include "research/corpus/style_figures.hpp"
#include "research/lessons/unimumo/musicgen.hpp"

namespace terpsi {
namespace {

void choose_folders(ModelSpec& spec, const TrainRequest& request, const Reporter& report) {
  const auto choose = [&](const Path& folder, const char* place, const nn::HubModel& model) {
    const Json::json_pointer setting(place);
    if (!folder.empty()) {
      if (!spec.config.contains(setting)) throw Error("{} does not use {}", spec.name, model.name);
      spec.config[setting] = std::filesystem::absolute(folder).lexically_normal();
    }
    return folder.empty() && spec.config.contains(setting) && request.preset == "paper" &&
           request.from.empty();
  };
  if (choose(request.clip, "/text/clip", nn::kClip))
    report("warning: the paper reads text with CLIP; without --clip, words are learnt from the corpus");
  choose(request.text_encoder, "/reader/teacher", nn::kBert);
  std::string wanted;
  if (choose(request.encodec, "/pretrained/encodec", nn::kEncodec)) wanted += "\n  " + nn::kEncodec.advice();
  if (choose(request.musicgen, "/pretrained/musicgen", unimumo::kMusicGen))
    wanted += "\n  " + unimumo::kMusicGen.advice();
  if (choose(request.t5, "/pretrained/t5", nn::kT5)) wanted += "\n  " + nn::kT5.advice();
  if (!wanted.empty()) throw Error("the paper starts from pretrained models:{}", wanted);
}

std::unique_ptr<TrainableModel> earlier_model(const TrainRequest& request) {
  return about_json_file(request.from, [&] {
    auto earlier = from_archive(read_archive(request.from, kModelFormat));
    if (earlier->spec().name != lower_case(request.model))
      throw Error("it is a model of {}", earlier->spec().name);
    return earlier;
  });
}

void report_size(const TrainableModel& model, const Reporter& report) {
  std::vector<std::string> sizes;
  for (const auto& part : model.named_children()) {
    double count = 0;
    for (const auto& [name, tensor] : nn::state_of(*part.value()))
      count += static_cast<double>(tensor.numel());
    sizes.push_back(fmt::format("{} {:.1f} M", part.key(), count / 1e6));
  }
  report(fmt::format("parameters: {}", fmt::join(sizes, ", ")));
}

}  // namespace

std::unique_ptr<TrainableModel> starting_model(const TrainRequest& request, const Corpus& corpus,
                                               const Reporter& report) {
  ModelSpec spec{lower_case(request.model),
                 preset_config(request.model, request.preset),
                 corpus.clock,
                 measure_styles(corpus),
                 vocabulary_of(corpus),
                 action_names(corpus),
                 corpus.music_features,
                 corpus.given_columns};
  const auto earlier = request.from.empty() ? nullptr : earlier_model(request);
  if (earlier) {
    // Laid over the defaults, for the settings that are newer than its file.
    spec.config = overridden(preset_config(request.model, "small"), earlier->spec().config);
    spec.word_pieces = earlier->spec().word_pieces;
  } else if (request.preset == "paper" && corpus.clock.unit == Clock::Unit::kBeats) {
    report("warning: the paper counts in seconds, and this corpus in beats; see 'prepare --clock seconds'");
  }
  if (!request.config.empty()) {
    spec.config = about_json_file(
        request.config, [&] { return overridden(spec.config, parse_json(read_text(request.config))); });
  }
  choose_folders(spec, request, report);
  torch::manual_seed(request.seed);
  const auto create = [&] { return create_model_for(spec, corpus); };
  auto model =
      request.config.empty() ? about_file(request.corpus, create) : about_json_file(request.config, create);
  if (earlier) {
    require_own_clock(*model, request.from, earlier->spec().clock);
    about_file(request.from, [&] { model->inherit(*earlier); });
  }
  report_size(*model, report);
  return model;
}

void require_own_clock(const Model& model, const Path& file, Clock clock) {
  if (clock != model.spec().clock) throw FileError(file, "it is on another clock than the corpus");
}

nn::Module& module_of(const TrainableModel& model, const nn::Stage& stage) {
  return *model.named_children()[stage.module_name()];
}

}  // namespace terpsi
