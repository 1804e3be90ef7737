#pragma once

#include <memory>
#include <string>

#include "core/models/judges/interfaces.hpp"

/// The trained models that scoring uses. They are trained and stored like any other, but make no motion.
namespace terpsi {

/// Each takes its shipped model's name, or a model file.
std::shared_ptr<const metrics::MotionPredictor> load_motion_predictor(
    const std::string& name_or_file = "motion-predictor");
std::shared_ptr<const metrics::TextEvaluator> load_text_evaluator(
    const std::string& name_or_file = "text-evaluator");

}  // namespace terpsi
