#pragma once

#include "core/base/text.hpp"
#include "research/lessons/models.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

inline constexpr std::string_view kTinyConfig = R"({
  "tokenizer": {"widths": [16, 16, 16], "decoder_blocks": 1, "code_width": 4, "codes": 16, "batch": 2,
                "example_tokens": 8, "schedule": {"steps": 12, "warmup": 2, "learning_rate": 0.01}},
  "prior": {"width": 16, "heads": 2, "hidden": 16, "music_width": 8, "motion_layers": 2, "motion_window": 5,
            "music_window": 2, "batch": 2, "example_tokens": 12,
            "schedule": {"steps": 12, "warmup": 2, "learning_rate": 0.01}}})";

inline Json tiny_config() {
  return overridden(preset_config("tm2d", "small"), parse_json(kTinyConfig));
}

inline Json tiny_verve_config() {
  return overridden(preset_config("verve", "small"), parse_json(R"({
    "codec": {"pose_components": 12, "code_width": 48, "examples": 10}, "augmentation": {"prompted": 0.5},
    "network": {"memory_width": 8, "memory_layers": 1, "heads": 2, "width": 32, "hidden": 32, "trunk_layers": 1,
                "flow_layers": 1, "text_width": 8, "batch": 2, "example_steps": 12,
                "schedule": {"steps": 4, "warmup": 0, "learning_rate": 0.01}},
    "reader": {"width": 8, "heads": 2, "layers": 1, "batch": 2, "schedule": {"steps": 3, "warmup": 0}},
    "actor": {"layers": 1, "width": 16, "hidden": 16, "heads": 2, "text_width": 8, "text_layers": 1, "batch": 4,
              "schedule": {"steps": 3, "warmup": 0, "learning_rate": 0.01}},
    "acting": {"steps": 3}})"));
}

inline Json tiny_mcm_config() {
  return overridden(preset_config("mcm", "small"), parse_json(R"({
    "window": {"frames": 64}, "text": {"width": 8, "heads": 2, "hidden": 8},
    "network": {"layers": 2, "width": 8, "heads": 2, "hidden": 8, "condition_width": 8},
    "main": {"batch": 2, "schedule": {"steps": 4, "warmup": 0}},
    "control": {"batch": 2, "schedule": {"steps": 4, "warmup": 0, "learning_rate": 0.02}},
    "sampling": {"steps": 2, "overlap": 16, "lookahead": 16}})"));
}

inline Json tiny_fact_config() {
  return overridden(preset_config("fact", "small"), parse_json(R"({
    "window": {"motion": 8, "music": 16, "future": 3}, "batch": 4, "schedule": {"steps": 6, "warmup": 0},
    "network": {"width": 8, "heads": 2, "hidden": 8, "cross_layers": 2}})"));
}

inline Json tiny_danceanyway_config() {
  Json config = overridden(preset_config("danceanyway", "small"), parse_json(R"({
    "window": {"rows": 25, "seed": 10, "beats": 6}, "sampling": {"kept": 10},
    "encoders": {"audio_channels": 2, "mfcc": 2, "bone_channels": 2, "part_channels": 2, "pose": 4},
    "beats": {"noise": 2, "posterior": {"layers": 1}},
    "repletion": {"discriminator_width": 2, "contrast": {"length": 10}}})"));
  for (const char* stage : {"beats", "repletion", "trajectory"}) {
    config[stage].merge_patch(parse_json(R"({"width": 8, "hidden": 8, "encoder": {"layers": 1},
      "training": {"batch": 2, "schedule": {"steps": 3, "warmup": 0}}})"));
  }
  return config;
}

inline Json tiny_unimumo_config(int steps = 3) {
  Json config = overridden(preset_config("unimumo", "small"), parse_json(R"({
    "tokens": {"levels": 3, "codes": 16, "width": 4}, "sampling": {"phase_rounds": 2},
    "audio": {"bands": 16, "coder": {"widths": [8], "encoder_blocks": 1, "decoder_blocks": 1}},
    "motion": {"coder": {"widths": [8], "encoder_blocks": 1, "decoder_blocks": 1}},
    "decoder": {"width": 16, "heads": 2, "hidden": 16, "layers": 2, "context": 12, "text": {"width": 8, "hidden": 8}},
    "captioner": {"text": {"width": 16, "hidden": 8, "layers": 1}}})"));
  for (const char* stage :
       {"/audio/training", "/motion/training", "/decoder/music", "/decoder/joint", "/captioner/training"}) {
    config[Json::json_pointer(stage)].merge_patch(
        {{"batch", 2},
         {"tokens", 12},
         {"schedule", {{"steps", steps}, {"warmup", 0}, {"learning_rate", 0.02}}}});
  }
  return config;
}

/// With random weights, one style, and 16 frames a beat.
inline std::unique_ptr<TrainableModel> untrained(const std::string& name, const Json& config) {
  torch::manual_seed(1);
  return create_model({name, config, {}, {{"walk", {0.3, 0.6}, {0.1, 0.3}}}});
}

/// One figure's values, in order, from a run's CSV.
inline std::vector<double> logged_in(const Path& run, std::string_view figure) {
  const std::string csv = read_file(run / "losses.csv");
  std::vector<double> values;
  for (const auto line : split_lines(csv)) {
    if (line.find(figure) != std::string_view::npos)
      values.push_back(parse_number(split(line, ",").back()).value_or(NAN));
  }
  return values;
}

}  // namespace terpsi::test
