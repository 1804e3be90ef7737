// The commands that need a model.

#include <malloc.h>

#include <csignal>
#include <thread>

#include "../commands.hpp"
#include "terpsi/base/text.hpp"
#include "terpsi/models/judges.hpp"
#include "terpsi/pipeline/dance.hpp"
#include "terpsi/training/train.hpp"

namespace terpsi::cli {
namespace {

volatile std::sig_atomic_t stop_requested = 0;

void request_stop(int /*signal*/) {
  stop_requested = 1;
}

std::unique_ptr<Model> model_for(const GenerateArguments& call) {
  set_thread_count(1);  // one token at a time is too little work to share
  return load_model(call.model.empty() ? std::string(kDefaultModel) : call.model);
}

void write_all(const std::vector<Path>& outputs, const Performance& performance) {
  for (const Path& output : outputs) {
    write_output(output, performance, tell);
    fmt::print("{}\n", output.string());
  }
}

void print_list(std::string_view heading, const std::vector<std::string>& items) {
  constexpr std::size_t kLineWidth = 100;
  std::string line = fmt::format("  {:<7}", heading);
  for (const std::string& item : items) {
    if (line.size() + item.size() + 2 > kLineWidth)
      fmt::print("{}\n", std::exchange(line, std::string(9, ' ')));
    line += fmt::format(" {}{}", excerpt(item), &item == &items.back() ? "" : ",");
  }
  if (!items.empty()) fmt::print("{}\n", line);
}

}  // namespace

int run(const DanceCall& call) {
  std::vector<Path> outputs(call.outputs.begin(), call.outputs.end());
  if (outputs.empty()) outputs.push_back(Path(call.song).stem() += ".dance.glb");
  for (const Path& output : outputs) {
    require_output(output);
    require_distinct(call.song, output);
  }
  const DanceOptions options{.style = call.style,
                             .seed = call.seed,
                             .hints = hints_from(call.tempo),
                             .start = call.start,
                             .duration = call.duration,
                             .fps = call.fps,
                             .raw = call.raw,
                             .sampling = {call.temperature, call.top_k},
                             .prompts = call.prompts,
                             .prompt_strength = call.prompt_strength.value_or(Direction::kDefaultStrength),
                             .fusion = call.fusion == "slerp" ? Fusion::kSlerp : Fusion::kLate};
  const auto character = character_from(call.character, outputs);
  Performance performance = dance(*model_for(call), Path(call.song), options, tell);
  performance.character = character;
  tell(fmt::format("{} of dance to {}", format_time(performance.motion.seconds()), performance.title));
  write_all(outputs, performance);
  return 0;
}

int run(const MotionCall& call) {
  const std::vector<Path> outputs(call.outputs.begin(), call.outputs.end());
  std::ranges::for_each(outputs, require_output);
  const MotionOptions options{call.duration, call.seed, call.fps, call.raw, {call.temperature, call.top_k}};
  const auto character = character_from(call.character, outputs);
  Performance performance = act(*model_for(call), decode_text(call.text), options, tell);
  performance.character = character;
  write_all(outputs, performance);
  return 0;
}

int run(const EvalCall& call) {
  EvaluationRequest request = request_from(call);
  if (needs_models(call)) {
    set_thread_count(1);
    request.predictor = load_motion_predictor(call.predictor);
    request.evaluator = load_text_evaluator(call.evaluator);
  }
  return run_evaluation(call, request);
}

int run(const TrainCall& call) {
  // Every step frees and allocates the same large tensors; handing them back to the system each time is slow.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 1 << 30);
  set_thread_count(call.threads > 0 ? call.threads
                                    : static_cast<int>(std::max(1U, std::thread::hardware_concurrency())));
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, request_stop);
  const bool finished = train({.model = call.model,
                               .preset = call.preset,
                               .corpus = call.corpus,
                               .run = call.output,
                               .config = call.config,
                               .seed = call.seed,
                               .resume = call.resume,
                               .init = call.init,
                               .from_stage = call.from_stage,
                               .overfit = call.overfit,
                               .should_stop = [] { return stop_requested != 0; },
                               .from = call.from.empty() ? Path() : model_file(call.from)},
                              tell);
  if (!finished) throw FileError(call.output, "stopped and saved; add --resume to continue");
  fmt::print("{}\n", (Path(call.output) / "model.safetensors").string());
  return 0;
}

int run(const ModelsCall& call) {
  for (const std::string& name : call.model.empty() ? model_names() : std::vector{call.model}) {
    const auto model = load_model(name);
    const ModelSpec& spec = model->spec();
    fmt::print("{}{}\n  takes   {}\n  makes   {}\n  clock   {} frames a {}\n  styles  {}\n", name,
               name == kDefaultModel ? " (default)" : "", fmt::join(model->abilities().takes, ", "),
               fmt::join(model->abilities().makes, ", "), spec.clock.rate,
               spec.clock.unit == Clock::Unit::kBeats ? "beat" : "second",
               fmt::join(names_of(spec.styles), ", "));
    print_list("actions", spec.actions);
    if (call.words) print_list("words", spec.words);
  }
  return 0;
}

int dispatch(int argc, char** argv) {
  return std::visit([](const auto& call) { return run(call); }, parse_arguments(argc, argv));
}

}  // namespace terpsi::cli

int main(int argc, char** argv) {
  return terpsi::cli::exit_status_of(terpsi::cli::dispatch, argc, argv);
}
