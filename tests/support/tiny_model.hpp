#pragma once

#include "support/support.hpp"
#include "terpsi/models/trainable.hpp"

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

}  // namespace terpsi::test
