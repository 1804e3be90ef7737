#include <ATen/record_function.h>

#include "research/training/adamw.hpp"
#include "research/training/starting_model.hpp"

namespace terpsi {
namespace {

thread_local double counted_operations = 0;

/// A product of m x k and k x n takes 2 m k n operations, for each matrix of a batch.
std::unique_ptr<at::ObserverContext> count_product(const at::RecordFunction& call) {
  const std::string_view name = call.name();
  const bool adds = name == "aten::addmm" || name == "aten::baddbmm";
  if (!adds && name != "aten::mm" && name != "aten::bmm") return nullptr;
  const std::size_t left = adds ? 1 : 0;
  counted_operations += 2 * static_cast<double>(call.inputs()[left].toTensor().numel() *
                                                call.inputs()[left + 1].toTensor().size(-1));
  return nullptr;
}

double operations_of(const std::function<void()>& work) {
  const auto handle = at::addThreadLocalCallback(at::RecordFunctionCallback(count_product).needsInputs(true));
  const std::unique_ptr<const at::CallbackHandle, void (*)(const at::CallbackHandle*)> removal(
      &handle, [](const at::CallbackHandle* own) { at::removeCallback(*own); });
  counted_operations = 0;
  work();
  return counted_operations;
}

}  // namespace

std::vector<StageCost> estimate_training(const TrainRequest& request, const Reporter& report) {
  const Corpus corpus = map_corpus(request.corpus);
  const auto model = starting_model(request, corpus, report);
  model->train();
  std::vector<StageCost> costs;
  for (const nn::Stage& stage : about_file(request.corpus, [&] { return model->stages(corpus); })) {
    Random random(request.seed);
    if (stage.begin) stage.begin(random);
    if (stage.schedule.steps == 0) continue;
    AdamW optimizer(module_of(*model, stage), stage);
    const double of_batch = operations_of([&] { stage.losses(Split::kTraining, random).total.backward(); });
    const double of_update = operations_of([&] { optimizer.step(0); });
    costs.push_back({stage.name, stage.schedule.steps, of_batch, of_update});
  }
  return costs;
}

}  // namespace terpsi
