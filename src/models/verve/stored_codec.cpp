#include "stored_codec.hpp"

namespace terpsi::verve {
namespace {

constexpr std::array kCodecArrays = {
    std::pair("mean", &StepCodec::mean),         std::pair("components", &StepCodec::components),
    std::pair("coasting", &StepCodec::coasting), std::pair("curves", &StepCodec::curves),
    std::pair("slots", &StepCodec::slots),       std::pair("deviations", &StepCodec::deviations)};

}  // namespace

StoredCodec::StoredCodec(const CodecConfig& config) {
  const StepCodec blank = StepCodec::blank(config.frames, config.pose_components, config.code_width);
  for (const auto& [array_name, member] : kCodecArrays)
    arrays_.push_back(register_buffer(array_name, nn::to_tensor(blank.*member)));
}

void StoredCodec::set(const StepCodec& codec) {
  // Rounded as in a model file, so that the network learns the very codec that it will be stored with.
  for (std::size_t index = 0; index < arrays_.size(); ++index)
    arrays_[index].copy_(nn::to_tensor(codec.*kCodecArrays[index].second).to(torch::kHalf).to(torch::kFloat));
}

StepCodec StoredCodec::get() const {
  StepCodec codec;
  for (std::size_t index = 0; index < arrays_.size(); ++index)
    codec.*kCodecArrays[index].second = nn::to_array(arrays_[index]).matrix();
  for (long slot = 0; slot < codec.code_width(); ++slot) {
    if (!(codec.slots(slot, 0) >= 0 && codec.slots(slot, 0) < static_cast<float>(codec.tracks())))
      throw Error("the model is damaged: its codec moves a track that it does not have");
  }
  return codec;
}

}  // namespace terpsi::verve
