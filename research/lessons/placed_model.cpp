// A model on a device, with each call made within its scope.
#include "research/lessons/models.hpp"
#include "research/libtorch/placement.hpp"

namespace terpsi {
namespace {

class PlacedModel : public Model, private Actor {
 public:
  PlacedModel(std::unique_ptr<TrainableModel> model, const nn::Placement& placement)
      : model_(std::move(model)), placement_(placement) {
    model_->to(placement.device);
  }

  [[nodiscard]] const ModelSpec& spec() const override { return model_->spec(); }
  [[nodiscard]] Abilities abilities() const override { return model_->abilities(); }

  [[nodiscard]] Motion dance(const Conditions& conditions, const Sampling& sampling,
                             Random& random) const override {
    const nn::PlacementScope scope(placement_);
    return model_->dance(conditions, sampling, random);
  }

  [[nodiscard]] Composition compose(const MusicBrief& brief, const Conditions& conditions,
                                    const Sampling& sampling, Random& random) const override {
    const nn::PlacementScope scope(placement_);
    return model_->compose(brief, conditions, sampling, random);
  }

  [[nodiscard]] std::optional<double> choose_tempo(const std::string& text, Random& random) const override {
    const nn::PlacementScope scope(placement_);
    return model_->choose_tempo(text, random);
  }

  [[nodiscard]] Sound through_codec(const Recording& recording, double seconds) const override {
    const nn::PlacementScope scope(placement_);
    return model_->through_codec(recording, seconds);
  }

  [[nodiscard]] std::string caption_music(const Recording& recording, double seconds) const override {
    const nn::PlacementScope scope(placement_);
    return model_->caption_music(recording, seconds);
  }

  [[nodiscard]] std::string caption_motion(const Motion& motion) const override {
    const nn::PlacementScope scope(placement_);
    return model_->caption_motion(motion);
  }

  [[nodiscard]] const Actor* actor() const override { return model_->actor() != nullptr ? this : nullptr; }

 private:
  [[nodiscard]] ActionSketch sketch(const std::string& text) const override {
    const nn::PlacementScope scope(placement_);
    return model_->actor()->sketch(text);
  }

  [[nodiscard]] Motion perform(const ActionOrder& order, const Sampling& sampling,
                               Random& random) const override {
    const nn::PlacementScope scope(placement_);
    return model_->actor()->perform(order, sampling, random);
  }

  [[nodiscard]] Familiarity familiarity_with(const std::string& text) const override {
    const nn::PlacementScope scope(placement_);
    return model_->actor()->familiarity_with(text);
  }

  std::unique_ptr<TrainableModel> model_;
  nn::Placement placement_;
};

}  // namespace

std::unique_ptr<Model> load_model_on(const Device& device, const std::string& name_or_file) {
  const nn::Placement placement(device);
  if (placement.device.is_cpu() && !placement.is_mixed) return load_model(name_or_file);
  return std::make_unique<PlacedModel>(load_trainable_model(name_or_file), placement);
}

}  // namespace terpsi
