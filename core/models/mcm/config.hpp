#pragma once

#include "core/nn/settings.hpp"

/// The defaults are the `small` preset. Model files store every value; one that an older file lacks takes
/// the default, so a default that is added must leave such a model as it was.
namespace terpsi::mcm {

/// How motion is cut up. Lengths are in frames of the model's clock.
struct WindowConfig {
  std::string layout = "stage";  ///< See nn::MotionLayout.
  int frames = 256;              ///< What the network sees at once.
  int thinning = 2;              ///< It sees one frame in so many: a row. Those between are interpolated.
  int patch = 2;                 ///< Rows per token.
  /// The share of training windows in which some motion is given clean. At 0, given motion is only forced on
  /// the sample from outside.
  double given = 0.6;

  [[nodiscard]] int stride() const { return thinning * patch; }
  [[nodiscard]] int rows() const { return frames / thinning; }
  [[nodiscard]] int tokens() const { return frames / stride(); }
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(WindowConfig, layout, frames, thinning, patch, given)

struct NetworkConfig {
  std::string backbone = "mwnet";  ///< Or "motiondiffuse" or "mdm".
  /// A layer of MWNet: channel-wise (CS) and time-wise (T) self-attention, cross-attention to the text (CA)
  /// and feed-forward (F) modules.
  std::string order = "CS/F/T/CA/F";
  int layers = 4;
  int width = 160;
  int heads = 4;
  int hidden = 320;
  int condition_width = 96;  ///< Of the vector for the diffusion step and the text.
  int reach = 32;            ///< Time-wise attention has a learned bias for distances up to this; 0 for none.
  int diffusion_steps = 1000;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(NetworkConfig, backbone, order, layers, width, heads, hidden,
                                                condition_width, reach, diffusion_steps)

struct TextConfig {
  int width = 64;
  int heads = 4;
  int hidden = 128;
  int layers = 1;
  int words = 8;       ///< Of a longer text, the built-in encoder reads only so many.
  double blank = 0.1;  ///< The share of texts that are left out in training, for guidance.
  std::string clip;    ///< A Hugging Face folder with CLIP's text tower, in place of learned word embeddings.
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(TextConfig, width, heads, hidden, layers, words, blank, clip)

struct StageConfig {
  int batch = 16;
  nn::Schedule schedule;
  bool orthogonal = true;  ///< See nn::Stage.
  Augmentation augmentation;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(StageConfig, batch, schedule, orthogonal, augmentation)

/// Beside the squared error of the normalised features. They need the "stage" layout.
struct LossConfig {
  double position_weight = 30;   ///< Per square metre.
  double velocity_weight = 200;  ///< Per square metre of step from row to row.
  /// Joints are compared in the heading's frame, so its cosine and sine need their own, as do their steps.
  double heading_weight = 3;
  double turning_weight = 80;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(LossConfig, position_weight, velocity_weight, heading_weight,
                                                turning_weight)

/// A guidance of 0 is none. It pushes the prediction on, away from one that lacks something.
struct SamplingConfig {
  int steps = 16;
  double eta = 0.5;  ///< See nn::Diffusion::Sampler.
  double temperature = 1;
  double text_guidance = 1.5;  ///< Within a prompt's range: from a blank text.
  double side_guidance = 1;    ///< The same from the words for the other side, where a text names one.
  double style_guidance = 1;   ///< Outside prompts: from a blank text.
  double music_guidance = 0;   ///< From the main branch alone.
  int overlap = 32;            ///< A window is given at least so many frames of the one before...
  int lookahead = 32;          ///< ...which had gone on for so many more.
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(SamplingConfig, steps, eta, temperature, text_guidance,
                                                side_guidance, style_guidance, music_guidance, overlap,
                                                lookahead)

struct Config {
  WindowConfig window;
  NetworkConfig network;
  TextConfig text;
  LossConfig loss;
  /// 2 is the control branch. 1 is the baseline: the whole network is fine-tuned, with sound at its input.
  int branches = 2;
  StageConfig main = {.schedule = {.steps = 6500, .warmup = 100, .learning_rate = 4e-3, .weight_decay = 0.03},
                      .augmentation = {.prompted = 0.5, .unaccompanied = 0.35}};
  StageConfig control = {
      .schedule = {.steps = 3500, .warmup = 100, .learning_rate = 3e-3, .weight_decay = 0.03},
      .augmentation = {.prompted = 0.35, .unaccompanied = 0.05}};
  SamplingConfig sampling;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Config, window, network, text, loss, branches, main, control,
                                                sampling)

/// The published sizes, rates and losses, for a corpus at 20 frames a second.
Config paper_config();

/// Throws, naming the setting, if a value is out of range.
void validate(const Config& config);

}  // namespace terpsi::mcm
