#include "core/models/verve/stored_codec.hpp"

namespace terpsi::verve TERPSI_BACK_END {

StoredCodec::StoredCodec(const CodecConfig& config) {
  const StepCodec blank = StepCodec::blank(config.frames, config.pose_components, config.code_width);
  for (const auto& [array_name, member] : kCodecArrays)
    arrays_.push_back(register_buffer(array_name, nn::to_tensor(blank.*member)));
}

StepCodec StoredCodec::get() const {
  StepCodec codec;
  for (std::size_t index = 0; index < arrays_.size(); ++index)
    codec.*kCodecArrays[index].second = nn::to_array(arrays_[index]).matrix();
  for (Index slot = 0; slot < codec.code_width(); ++slot) {
    if (!(codec.slots(slot, 0) >= 0 && codec.slots(slot, 0) < static_cast<float>(codec.tracks())))
      throw Error("the model is damaged: its codec moves a track that it does not have");
  }
  return codec;
}

}  // namespace terpsi::verve
