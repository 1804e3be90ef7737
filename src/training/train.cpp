#include "terpsi/training/train.hpp"

#include <zlib.h>

#include <chrono>

#include "adamw.hpp"
#include "loss_log.hpp"
#include "terpsi/base/files.hpp"
#include "terpsi/base/text.hpp"
#include "terpsi/corpus/action_sampler.hpp"
#include "terpsi/models/trainable.hpp"
#include "terpsi/models/unimumo/musicgen.hpp"
#include "terpsi/nn/clip_text.hpp"
#include "terpsi/nn/encodec.hpp"
#include "terpsi/nn/t5.hpp"

namespace terpsi {
namespace {

constexpr ArchiveFormat kCheckpointFormat = {"checkpoint", 5};
constexpr int kStepsPerLog = 50;
constexpr int kStepsPerValidation = 500;
constexpr int kValidationBatches = 4;
constexpr auto kCheckpointInterval = std::chrono::minutes(2);

/// All that a checkpoint holds besides the model and the optimiser.
struct RunState {
  std::uint64_t seed = 0;
  std::uint64_t corpus_checksum = 0;
  bool overfit = false;
  int stage = 0;
  int step = 0;
  LossLog log;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(RunState, seed, corpus_checksum, overfit, stage, step, log)

std::uint64_t checksum_of(const Path& file) {
  const std::string bytes = read_tensor_file(file);
  return crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

class Run {
 public:
  Run(const TrainRequest& request, const Reporter& report)
      : request_(request),
        report_(report),
        checkpoint_file_(request.run / "checkpoint.safetensors"),
        corpus_(read_corpus(request.corpus)) {
    if (request.resume) {
      resume();
    } else {
      start();
    }
  }

  bool finish() {
    while (state_.stage < std::ssize(stages_)) {
      if (!run_stage(stages_[state_.stage])) return false;
      ++state_.stage;
      state_.step = 0;
      save({});
    }
    return true;
  }

 private:
  void start() {
    std::error_code error;
    if (std::filesystem::exists(checkpoint_file_, error)) {
      throw FileError(request_.run,
                      "already holds a run; continue it with --resume, or choose another folder");
    }
    ModelSpec spec{lower_case(request_.model),
                   preset_config(request_.model, request_.preset),
                   corpus_.clock,
                   measure_styles(corpus_),
                   vocabulary_of(corpus_),
                   action_names(corpus_),
                   corpus_.music_features,
                   corpus_.given_columns};
    const auto earlier = request_.from.empty() ? nullptr : earlier_model();
    if (earlier) {
      // Laid over the defaults, for the settings that are newer than its file.
      spec.config = overridden(preset_config(request_.model, "small"), earlier->spec().config);
    } else if (request_.preset == "paper" && corpus_.clock.unit == Clock::Unit::kBeats) {
      report_(
          "warning: the paper counts in seconds, and this corpus in beats; see 'prepare --clock seconds'");
    }
    choose_folders(spec);
    torch::manual_seed(request_.seed);
    if (request_.config.empty()) {
      model_ = about_file(request_.corpus, [&] { return create_model_for(spec, corpus_); });
    } else {
      model_ = about_json_file(request_.config, [&] {
        spec.config = overridden(spec.config, parse_json(read_text(request_.config)));
        return create_model_for(spec, corpus_);
      });
    }
    if (earlier) {
      require_own_clock(request_.from, earlier->spec().clock);
      about_file(request_.from, [&] { model_->inherit(*earlier); });
    }
    report_size();
    stages_ = about_file(request_.corpus, [&] { return model_->stages(corpus_); });
    state_ = {request_.seed, checksum_of(request_.corpus), request_.overfit};
    is_inherited_ = earlier != nullptr;
    if (!request_.init.empty()) take_earlier_stages();
    std::filesystem::create_directories(request_.run, error);
    if (error) throw FileError(request_.run, "cannot be made: {}", error.message());
    require_writable(checkpoint_file_);
  }

  void choose_folders(ModelSpec& spec) const {
    const auto choose = [&](const Path& folder, const char* place, const nn::HubModel& model) {
      const Json::json_pointer setting(place);
      if (!folder.empty()) {
        if (!spec.config.contains(setting)) throw Error("{} does not use {}", spec.name, model.name);
        spec.config[setting] = std::filesystem::absolute(folder).lexically_normal();
      }
      return folder.empty() && spec.config.contains(setting) && request_.preset == "paper" &&
             request_.from.empty();
    };
    if (choose(request_.clip, "/text/clip", nn::kClip))
      report_("warning: the paper reads text with CLIP; without --clip, words are learnt from the corpus");
    std::string wanted;
    if (choose(request_.encodec, "/pretrained/encodec", nn::kEncodec))
      wanted += "\n  " + nn::kEncodec.advice();
    if (choose(request_.musicgen, "/pretrained/musicgen", unimumo::kMusicGen))
      wanted += "\n  " + unimumo::kMusicGen.advice();
    if (choose(request_.t5, "/pretrained/t5", nn::kT5)) wanted += "\n  " + nn::kT5.advice();
    if (!wanted.empty()) throw Error("the paper starts from pretrained models:{}", wanted);
  }

  [[nodiscard]] std::unique_ptr<TrainableModel> earlier_model() const {
    return about_json_file(request_.from, [&] {
      auto earlier = from_archive(read_archive(request_.from, kModelFormat));
      if (earlier->spec().name != lower_case(request_.model))
        throw Error("it is a model of {}", earlier->spec().name);
      return earlier;
    });
  }

  void require_own_clock(const Path& file, Clock clock) const {
    if (clock != model_->spec().clock) throw FileError(file, "it is on another clock than the corpus");
  }

  void report_size() const {
    std::vector<std::string> sizes;
    for (const auto& part : model_->named_children()) {
      double count = 0;
      for (const auto& [name, tensor] : nn::state_of(*part.value()))
        count += static_cast<double>(tensor.numel());
      sizes.push_back(fmt::format("{} {:.1f} M", part.key(), count / 1e6));
    }
    report_(fmt::format("parameters: {}", fmt::join(sizes, ", ")));
  }

  void take_earlier_stages() {
    const auto first = std::ranges::find(stages_, request_.from_stage, &nn::Stage::name);
    if (first == stages_.end()) {
      std::vector<std::string> names;
      for (const nn::Stage& stage : stages_) names.push_back(stage.name);
      throw Error("there is no stage '{}'; there are {}", excerpt(request_.from_stage),
                  fmt::join(names, ", "));
    }
    const Archive earlier = read_archive(request_.init, kModelFormat);
    about_json_file(request_.init, [&] {
      require_own_clock(request_.init, clock_from(earlier.description.at("clock")));
      for (auto stage = stages_.begin(); stage != first; ++stage)
        nn::restore(nn::state_of(module_of(*stage), stage->module_name() + "."), earlier);
    });
    state_.stage = static_cast<int>(first - stages_.begin());
  }

  void resume() {
    checkpoint_ = read_archive(checkpoint_file_, kCheckpointFormat);
    about_json_file(checkpoint_file_, [&] {
      model_ = from_archive(checkpoint_);
      state_ = checkpoint_.description.at("run");
      is_inherited_ = checkpoint_.description.value("inherited", false);
      if (model_->spec().name != lower_case(request_.model))
        throw Error("it is a run of {}", model_->spec().name);
      if (state_.stage < 0 || state_.step < 0) throw Error("the checkpoint is damaged");
    });
    if (state_.corpus_checksum != checksum_of(request_.corpus)) {
      throw FileError(request_.corpus, "is not the corpus that this run was started on");
    }
    stages_ = model_->stages(corpus_);
    if (state_.stage >= std::ssize(stages_)) write_results();
  }

  [[nodiscard]] nn::Module& module_of(const nn::Stage& stage) const {
    return *model_->named_children()[stage.module_name()];
  }

  /// Each step has random numbers of its own, so there is no generator state to save.
  [[nodiscard]] Random random_for(int step) const {
    Random random(state_.seed,
                  static_cast<std::uint64_t>(state_.stage) << 32 | static_cast<std::uint32_t>(step));
    torch::manual_seed(random.bits());
    return random;
  }

  bool run_stage(const nn::Stage& stage) {
    constexpr int kSetUpStep = -1;
    AdamW optimizer(module_of(stage), stage);
    if (state_.step > 0) {
      about_file(checkpoint_file_, [&] { nn::restore(optimizer.state(), checkpoint_); });
    } else if (stage.begin && !is_inherited_) {
      Random random = random_for(kSetUpStep);
      stage.begin(random);
    }
    checkpoint_ = {};
    Progress progress(report_, stage.name, stage.schedule.steps, state_.step);
    auto saved = std::chrono::steady_clock::now();
    std::string latest;
    while (state_.step < stage.schedule.steps) {
      model_->train();
      Random random = random_for(state_.overfit ? 0 : state_.step);
      logged(stage.losses(Split::kTraining, random)).backward();
      optimizer.step(state_.step++);

      const bool is_last = state_.step == stage.schedule.steps;
      if (is_last || state_.step % kStepsPerLog == 0)
        latest = state_.log.flush(stage.name, state_.step, "training");
      if (is_last || state_.step % kStepsPerValidation == 0) validate(stage);
      progress.update(state_.step, latest);
      const bool stopping = request_.should_stop();
      if (stopping || std::chrono::steady_clock::now() - saved > kCheckpointInterval) {
        save(optimizer.state());
        saved = std::chrono::steady_clock::now();
      }
      if (stopping) return false;
    }
    if (stage.summary && stage.schedule.steps > 0) summarise(stage);
    return true;
  }

  void summarise(const nn::Stage& stage) {
    const auto figures = stage.summary();
    if (figures.empty()) return;
    state_.log.add(figures);
    report_(fmt::format("{}: {}", stage.name, state_.log.flush(stage.name, state_.step, "summary")));
  }

  nn::Tensor logged(nn::Losses losses) {
    losses.figures["loss"] = losses.total.item<double>();
    state_.log.add(losses.figures);
    return losses.total;
  }

  void validate(const nn::Stage& stage) {
    constexpr int kValidationStep = -2;
    const torch::NoGradGuard no_gradients;
    model_->eval();
    Random random = random_for(kValidationStep);
    for (int batch = 0; batch < kValidationBatches; ++batch) {
      const nn::Losses losses = stage.losses(Split::kHeldOut, random);
      if (!losses.total.defined()) return;
      logged(losses);
    }
    report_(fmt::format("{} {}, held out: {}", stage.name, state_.step,
                        state_.log.flush(stage.name, state_.step, "held_out")));
  }

  void save(const nn::NamedTensors& optimizer) const {
    Archive checkpoint = to_archive(*model_);
    checkpoint.description["run"] = state_;
    checkpoint.description["inherited"] = is_inherited_;
    nn::store(optimizer, checkpoint);
    write_archive(checkpoint_file_, {kCheckpointFormat.kind, model_->format_version()}, checkpoint,
                  Precision::kSingle);
    write_results();
  }

  void write_results() const {
    write_archive(request_.run / "model.safetensors", {kModelFormat.kind, model_->format_version()},
                  to_archive(*model_), Precision::kHalf);
    write_file(request_.run / "losses.csv", state_.log.csv());
  }

  const TrainRequest& request_;
  const Reporter& report_;
  Path checkpoint_file_;
  Corpus corpus_;
  Archive checkpoint_;  // only until the optimiser has been restored from it
  std::unique_ptr<TrainableModel> model_;
  std::vector<nn::Stage> stages_;
  RunState state_;
  bool is_inherited_ = false;
};

}  // namespace

bool train(const TrainRequest& request, const Reporter& report) {
  return Run(request, report).finish();
}

void set_thread_count(int threads) {
  torch::set_num_threads(threads);
}

}  // namespace terpsi
