#include "research/training/train.hpp"

#include <chrono>

#include "core/base/files.hpp"
#include "core/base/input_guard.hpp"
#include "core/base/mapped_archive.hpp"
#include "core/base/text.hpp"
#include "research/libtorch/placement.hpp"
#include "research/training/adamw.hpp"
#include "research/training/loss_log.hpp"
#include "research/training/pooling.hpp"
#include "research/training/starting_model.hpp"

namespace terpsi {
namespace {

constexpr ArchiveFormat kCheckpointFormat = {"checkpoint", 7};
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

Device own_device(const TrainRequest& request) {
  Device device = request.device;
  if (device.name == "cuda") device.name += fmt::format(":{}", request.membership.local_rank);
  return device;
}

class Run {
 public:
  Run(const TrainRequest& request, const Reporter& report)
      : request_(request),
        report_(request.membership.rank == 0 ? report : Reporter(report_nothing)),
        checkpoint_file_(request.run / "checkpoint.safetensors"),
        placement_(own_device(request)),
        team_(request.membership, placement_.device),
        corpus_(map_corpus(request.corpus)) {
    if (request.resume) {
      resume();
    } else {
      start();
    }
    if (batches_ % team_.size() != 0 || batches_ < 1)
      throw Error("the run has {} batches a step, which {} processes cannot share evenly", batches_,
                  team_.size());
    team_.require_same(
        Json{model_->spec().config, state_.seed, state_.corpus_checksum, state_.stage, state_.step, batches_}
            .dump());
    model_->to(placement_.device);
  }

  bool finish() {
    const nn::PlacementScope scope(placement_);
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
    model_ = starting_model(request_, corpus_, report_);
    stages_ = about_file(request_.corpus, [&] { return model_->stages(corpus_); });
    state_ = {request_.seed, checksum_of_archive(request_.corpus), request_.overfit};
    is_inherited_ = !request_.from.empty();
    batches_ = request_.batches == 0 ? team_.size() : request_.batches;
    if (!request_.init.empty()) take_earlier_stages();
    if (!team_.leads()) return;
    std::filesystem::create_directories(request_.run, error);
    if (error) throw FileError(request_.run, "cannot be made: {}", error.message());
    for (const Path& file : {checkpoint_file_, request_.run / "model.safetensors"}) require_writable(file);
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
      require_own_clock(*model_, request_.init, clock_from(earlier.description.at("clock")));
      for (auto stage = stages_.begin(); stage != first; ++stage)
        nn::restore(nn::state_of(module_of(*model_, *stage), stage->module_name() + "."), earlier);
    });
    state_.stage = static_cast<int>(first - stages_.begin());
  }

  void resume() {
    input_guard::exempt(checkpoint_file_);
    checkpoint_ = read_archive(checkpoint_file_, kCheckpointFormat);
    about_json_file(checkpoint_file_, [&] {
      model_ = from_archive(checkpoint_);
      state_ = checkpoint_.description.at("run");
      is_inherited_ = checkpoint_.description.value("inherited", false);
      batches_ = checkpoint_.description.value("batches", 1);
      if (model_->spec().name != lower_case(request_.model))
        throw Error("it is a run of {}", model_->spec().name);
      if (state_.stage < 0 || state_.step < 0) throw Error("the checkpoint is damaged");
    });
    if (state_.corpus_checksum != checksum_of_archive(request_.corpus)) {
      throw FileError(request_.corpus, "is not the corpus that this run was started on");
    }
    stages_ = model_->stages(corpus_);
    if (request_.batches != 0) batches_ = request_.batches;
    if (state_.stage >= std::ssize(stages_) && team_.leads()) write_results();
  }

  /// Each batch has random numbers of its own, so there is no generator state to save.
  [[nodiscard]] Random random_for(int step, int batch = 0) const {
    constexpr std::uint64_t kFarApart = 0x9e3779b97f4a7c15;
    Random random(state_.seed + kFarApart * static_cast<std::uint64_t>(batch),
                  static_cast<std::uint64_t>(state_.stage) << 32 | static_cast<std::uint32_t>(step));
    torch::manual_seed(random.bits());
    return random;
  }

  bool run_stage(const nn::Stage& stage) {
    constexpr int kSetUpStep = -1;
    AdamW optimizer(module_of(*model_, stage), stage);
    if (state_.step > 0) {
      about_file(checkpoint_file_, [&] { nn::restore(optimizer.state(), checkpoint_); });
    } else if (stage.begin && !is_inherited_) {
      Random random = random_for(kSetUpStep);
      stage.begin(random);
    }
    checkpoint_ = {};
    try {
      // Unlike machines may have rounded their way to the start differently.
      take_leaders_state(*model_, team_);
      if (!run_steps(stage, optimizer)) return false;
    } catch (const TeamBroken& broken) {
      save(optimizer.state());
      throw FileError(request_.run, "{}. The run {}; start all its processes again with --resume",
                      broken.what(),
                      team_.leads() ? fmt::format("is saved at step {} of {}", state_.step, stage.name)
                                    : "keeps its last checkpoint");
    }
    const bool has_learnt = stage.schedule.steps > 0 || module_of(*model_, stage).parameters().empty();
    if (stage.summary && has_learnt && team_.leads()) summarise(stage);
    return true;
  }

  bool run_steps(const nn::Stage& stage, AdamW& optimizer) {
    Progress progress(report_, stage.name, stage.schedule.steps, state_.step);
    auto saved = std::chrono::steady_clock::now();
    std::string latest;
    while (state_.step < stage.schedule.steps) {
      find_gradients(stage);
      optimizer.step(state_.step++);

      const bool is_last = state_.step == stage.schedule.steps;
      if (is_last || state_.step % kStepsPerLog == 0)
        latest = state_.log.flush(stage.name, state_.step, "training");
      if ((is_last || state_.step % kStepsPerValidation == 0) && team_.leads()) validate(stage);
      progress.update(state_.step, latest);
      const bool stopping = team_.any(request_.should_stop());
      if (stopping || std::chrono::steady_clock::now() - saved > kCheckpointInterval) {
        save(optimizer.state());
        saved = std::chrono::steady_clock::now();
      }
      if (stopping) return false;
    }
    return true;
  }

  /// Over the step's batches. Nothing that is saved changes until every process has answered.
  void find_gradients(const nn::Stage& stage) {
    model_->train();
    const int step = state_.overfit ? 0 : state_.step;
    std::optional<Pooling> pooling;
    if (batches_ > 1) pooling.emplace(module_of(*model_, stage), team_);
    const int own = batches_ / team_.size();
    std::vector<std::map<std::string, double>> figures;
    for (int batch = own * team_.rank(); std::ssize(figures) < own; ++batch) {
      Random random = random_for(step, batch);
      const nn::Losses losses = stage.losses(Split::kTraining, random);
      figures.push_back(figures_of(losses));
      (losses.total / batches_).backward();
    }
    if (pooling) pooling->finish(random_for(step, batches_).bits());
    for (const auto& each : figures) state_.log.add(each);
  }

  void summarise(const nn::Stage& stage) {
    const auto figures = stage.summary();
    if (figures.empty()) return;
    state_.log.add(figures);
    report_(fmt::format("{}: {}", stage.name, state_.log.flush(stage.name, state_.step, "summary")));
  }

  static std::map<std::string, double> figures_of(nn::Losses losses) {
    losses.figures["loss"] = losses.total.item<double>();
    return losses.figures;
  }

  void validate(const nn::Stage& stage) {
    constexpr int kValidationStep = -2;
    const torch::NoGradGuard no_gradients;
    model_->eval();
    Random random = random_for(kValidationStep);
    for (int batch = 0; batch < kValidationBatches; ++batch) {
      const nn::Losses losses = stage.losses(Split::kHeldOut, random);
      if (!losses.total.defined()) return;
      state_.log.add(figures_of(losses));
    }
    report_(fmt::format("{} {}, held out: {}", stage.name, state_.step,
                        state_.log.flush(stage.name, state_.step, "held_out")));
  }

  void save(const nn::NamedTensors& optimizer) const {
    if (!team_.leads()) return;
    Archive checkpoint = to_archive(*model_);
    checkpoint.description["run"] = state_;
    checkpoint.description["inherited"] = is_inherited_;
    if (batches_ > 1) checkpoint.description["batches"] = batches_;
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
  Reporter report_;
  Path checkpoint_file_;
  nn::Placement placement_;
  Team team_;
  Corpus corpus_;
  Archive checkpoint_;  // only until the optimiser has been restored from it
  std::unique_ptr<TrainableModel> model_;
  std::vector<nn::Stage> stages_;
  RunState state_;
  bool is_inherited_ = false;
  int batches_ = 1;
};

}  // namespace

bool train(const TrainRequest& request, const Reporter& report) {
  return Run(request, report).finish();
}

void set_thread_count(int threads) {
  torch::set_num_threads(threads);
}

}  // namespace terpsi
