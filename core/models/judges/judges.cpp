#include "core/models/judges/judges.hpp"

#include "core/models/model.hpp"

namespace terpsi {
namespace {

template <typename Interface>
std::shared_ptr<const Interface> load_judge(const std::string& name_or_file, std::string_view wanted) {
  const std::shared_ptr<Model> model = load_model(name_or_file);
  auto judge = std::dynamic_pointer_cast<const Interface>(model);
  if (!judge)
    throw FileError(model_file(name_or_file), "is a model of {}, not of {}", model->spec().name, wanted);
  return judge;
}

}  // namespace

std::shared_ptr<const metrics::MotionPredictor> load_motion_predictor(const std::string& name_or_file) {
  return load_judge<metrics::MotionPredictor>(name_or_file, "motion-predictor");
}

std::shared_ptr<const metrics::TextEvaluator> load_text_evaluator(const std::string& name_or_file) {
  return load_judge<metrics::TextEvaluator>(name_or_file, "text-evaluator");
}

}  // namespace terpsi
