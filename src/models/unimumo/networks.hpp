#pragma once

#include "terpsi/models/unimumo/audio_codec.hpp"
#include "terpsi/models/unimumo/captioner.hpp"
#include "terpsi/models/unimumo/motion_codec.hpp"

namespace terpsi::unimumo {

struct Networks {
  Config config;
  PartWriter writer;
  std::shared_ptr<AudioCodec> audio;
  std::shared_ptr<MotionCodec> motion;
  std::shared_ptr<Decoder> decoder;
  std::shared_ptr<Captioner> captioner;
};

/// They refer to `networks` and `corpus`.
std::vector<nn::Stage> stages_of(const Networks& networks, const Corpus& corpus);

}  // namespace terpsi::unimumo
