#pragma once

#include "core/models/unimumo/audio_codec.hpp"
#include "core/models/unimumo/captioner.hpp"
#include "core/models/unimumo/motion_codec.hpp"

namespace terpsi::unimumo TERPSI_BACK_END {

struct Networks {
  Config config;
  PartWriter writer;
  std::shared_ptr<AudioCodec> audio;
  std::shared_ptr<MotionCodec> motion;
  std::shared_ptr<Decoder> decoder;
  std::shared_ptr<Captioner> captioner;
};

}  // namespace terpsi::unimumo
