#include "core/models/verve/config.hpp"

#include "core/motion/layouts/stage_layout.hpp"
#include "core/motion/layouts/step_codec.hpp"

namespace terpsi::verve {

using nn::require_range;

namespace {

void validate_text_branch(const Config& config) {
  const ReaderConfig& reader = config.reader;
  const ActorConfig& actor = config.actor;
  for (const auto& [name, width, heads_name, heads] :
       {std::tuple("reader.width", reader.width, "reader.heads", reader.heads),
        std::tuple("actor.width", actor.width, "actor.heads", actor.heads),
        std::tuple("actor.text_width", actor.text_width, "actor.heads", actor.heads)}) {
    require_range(heads_name, heads, 1, 64);
    require_range(name, width, 1, 2048);
    nn::require_multiple(name, width, fmt::format("'{}'", heads_name), heads);
  }
  require_range("reader.teacher_width", reader.teacher_width, 1, 2048);
  require_range("reader.layers", reader.layers, 0, 24);
  require_range("reader.most_pieces", reader.most_pieces, 3, 126);
  require_range("reader.batch", reader.batch, 1, 4096);
  nn::require_workable("reader", reader.schedule);
  require_range("actor.layers", actor.layers, 0, 24);
  require_range("actor.hidden", actor.hidden, 1, 8192);
  require_range("actor.text_layers", actor.text_layers, 0, 24);
  require_range("actor.batch", actor.batch, 1, 4096);
  nn::require_workable("actor", actor.schedule);
  require_range("actor.noise_centre", actor.noise_centre, -2, 4);
  require_range("actor.blank_text", actor.blank_text, 0, 1);
  require_range("actor.stray_words", actor.stray_words, 0, 1);
  require_range("actor.word_blur", actor.word_blur, 0, 10);

  const ActingConfig& acting = config.acting;
  require_range("acting.steps", acting.steps, 1, 1000);
  require_range("acting.temperature", acting.temperature, 0.01, 10);
  require_range("acting.eta", acting.eta, 0, 1);
  require_range("acting.least_noise", acting.least_noise, 0.01, 10);
  require_range("acting.guidance", acting.guidance, 0, 100);
  require_range("acting.side_guidance", acting.side_guidance, 0, 100);
  require_range("acting.guided_noise", acting.guided_noise, 0.01, 100);
}

}  // namespace

void validate(const Config& config) {
  validate_text_branch(config);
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
