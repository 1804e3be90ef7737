#include "terpsi/models/verve/config.hpp"

#include "terpsi/motion/stage_layout.hpp"
#include "terpsi/motion/step_codec.hpp"

namespace terpsi::verve {

void validate(const Config& config) {
  using nn::require_range;
  const CodecConfig& codec = config.codec;
  require_range("codec.frames", codec.frames, 2 * StepCodec::kFewestCurves, 64);
  require_range("codec.pose_components", codec.pose_components, 1,
                stage_layout::kColumns - stage_layout::kRootColumns);
  const double tracks = double{StepCodec::kRootTracks} + codec.pose_components;
  require_range("codec.code_width", codec.code_width,
                StepCodec::kFewestCurves * (tracks + StepCodec::kRootTracks), tracks * codec.frames);
  require_range("codec.examples", codec.examples, 1, 1e5);

  const NetworkConfig& network = config.network;
  require_range("network.heads", network.heads, 1, 64);
  for (const auto& [name, width] : {std::pair("network.memory_width", network.memory_width),
                                    std::pair("network.text_width", network.text_width)}) {
    require_range(name, width, 1, 2048);
    nn::require_multiple(name, width, "'network.heads'", network.heads);
  }
  require_range("network.memory_layers", network.memory_layers, 0, 24);
  require_range("network.memory_window", network.memory_window, 1, 1024);
  require_range("network.width", network.width, 1, 2048);
  require_range("network.hidden", network.hidden, 1, 8192);
  require_range("network.trunk_layers", network.trunk_layers, 0, 24);
  require_range("network.flow_layers", network.flow_layers, 0, 24);
  require_range("network.text_words", network.text_words, 1, 1024);
  require_range("network.batch", network.batch, 1, 4096);
  require_range("network.example_steps", network.example_steps, 2, 4096);
  nn::require_workable("network", network.schedule);
  require_range("network.slip", network.slip, 0, 2);
  require_range("network.dropout", network.dropout, 0, 1);
  require_range("network.blur", network.blur, 0, 10);
  require_range("network.blank_text", network.blank_text, 0, 1);

  const SamplingConfig& sampling = config.sampling;
  require_range("sampling.steps", sampling.steps, 1, 1000);
  require_range("sampling.temperature", sampling.temperature, 0.01, 10);
  require_range("sampling.text_temperature", sampling.text_temperature, 0.01, 10);
  require_range("sampling.guidance", sampling.guidance, 0, 100);
  require_range("sampling.text_guidance", sampling.text_guidance, 0, 100);
  require_range("sampling.side_guidance", sampling.side_guidance, 0, 100);
  require_range("sampling.slip", sampling.slip, 0, 2);
}

}  // namespace terpsi::verve
