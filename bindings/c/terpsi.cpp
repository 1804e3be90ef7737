#include "bindings/c/terpsi.h"

#include <algorithm>
#include <cmath>

#include "core/base/files.hpp"
#include "core/base/text.hpp"
#include "core/base/watch.hpp"
#include "core/pipeline/dance.hpp"

// NOLINTBEGIN(readability-identifier-naming): C's names
struct terpsi_model {
  std::unique_ptr<terpsi::Model> model;
};

struct terpsi_dance {
  terpsi::Performance performance;
  std::string warnings;
};
// NOLINTEND(readability-identifier-naming)

namespace {

using terpsi::Error;

// A fixed buffer, so that running out of memory can be told too.
thread_local std::array<char, 4096> last_error;

terpsi_status failed(terpsi_status status, std::string_view cause) noexcept {
  last_error[cause.copy(last_error.data(), last_error.size() - 1)] = '\0';
  return status;
}

template <typename Work>
terpsi_status status_of(const Work& work) noexcept {
  try {
    work();
    return TERPSI_OK;
  } catch (const terpsi::Cancelled& cancelled) {
    return failed(TERPSI_CANCELLED, cancelled.what());
  } catch (const std::bad_alloc&) {
    return failed(TERPSI_FAILED, "out of memory");
  } catch (const std::exception& error) {
    return failed(TERPSI_FAILED, error.what());
  } catch (...) {
    return failed(TERPSI_FAILED, "an unknown failure");
  }
}

template <typename Value>
Value* required(Value* pointer, std::string_view name) {
  if (pointer == nullptr) throw Error("'{}' is NULL", name);
  return pointer;
}

terpsi::DanceOptions dance_options(const terpsi_options& given) {
  terpsi::DanceOptions options{.seed = given.seed, .start = given.start};
  if (given.style != nullptr) options.style = given.style;
  if (given.duration != 0) options.duration = given.duration;
  if (given.fps != 0) options.fps = given.fps;
  if (given.bpm != 0) options.hints.bpm = given.bpm;
  for (std::size_t index = 0; index < given.prompt_count; ++index) {
    const terpsi_prompt& prompt = required(given.prompts, "prompts")[index];
    options.prompts.push_back({prompt.from, prompt.to, terpsi::decode_text(required(prompt.text, "text"))});
  }
  return options;
}

/// `perform` takes a model, its options and a Reporter.
template <typename Perform>
terpsi_status generate(const terpsi_model* model, const terpsi_options* options, terpsi_dance** dance,
                       const Perform& perform) {
  return status_of([&] {
    *required(dance, "dance") = nullptr;
    if (options != nullptr && options->size != sizeof(terpsi_options))
      throw Error("the options' size is {}; set it to sizeof(terpsi_options), which is {} in this library",
                  options->size, sizeof(terpsi_options));
    const terpsi_options given = options != nullptr ? *options : terpsi_options{};
    const terpsi::Watch watch([&](std::string_view step, double share) {
      return given.progress == nullptr || given.progress(std::string(step).c_str(), share, given.user) == 0;
    });
    auto made = std::make_unique<terpsi_dance>();
    made->performance = perform(*required(model, "model")->model, dance_options(given),
                                [&](std::string_view line) { made->warnings += fmt::format("{}\n", line); });
    *dance = made.release();
  });
}

bool is_joint(int joint) {
  return joint >= 0 && joint < terpsi::kJointCount;
}

static_assert(static_cast<int>(TERPSI_JOINTS) == terpsi::kJointCount);

}  // namespace

const char* terpsi_version() {
  return TERPSI_VERSION;
}

const char* terpsi_last_error() {
  return last_error.data();
}

terpsi_status terpsi_model_load(const char* name_or_file, terpsi_model** model) {
  return status_of([&] {
    *required(model, "model") = nullptr;
    auto loaded =
        terpsi::load_model(std::string(name_or_file != nullptr ? name_or_file : terpsi::kDefaultModel));
    *model = new terpsi_model{std::move(loaded)};
  });
}

void terpsi_model_free(terpsi_model* model) {
  delete model;
}

const char* terpsi_model_style(const terpsi_model* model, size_t index) {
  if (model == nullptr || index >= model->model->spec().styles.size()) return nullptr;
  return model->model->spec().styles[index].name.c_str();
}

terpsi_status terpsi_generate(const terpsi_model* model, const char* song_file, const terpsi_options* options,
                              terpsi_dance** dance) {
  return generate(
      model, options, dance,
      [&](const terpsi::Model& dancer, const terpsi::DanceOptions& wishes, const terpsi::Reporter& report) {
        return terpsi::dance(dancer, terpsi::Path(required(song_file, "song_file")), wishes, report);
      });
}

terpsi_status terpsi_generate_from_samples(const terpsi_model* model, const float* samples, size_t frames,
                                           int channels, int rate, const terpsi_options* options,
                                           terpsi_dance** dance) {
  return generate(
      model, options, dance,
      [&](const terpsi::Model& dancer, const terpsi::DanceOptions& wishes, const terpsi::Reporter& report) {
        return terpsi::dance_to_sound(
            dancer, terpsi::for_analysis(required(samples, "samples"), frames, channels, rate), wishes,
            report);
      });
}

void terpsi_dance_free(terpsi_dance* dance) {
  delete dance;
}

size_t terpsi_dance_frames(const terpsi_dance* dance) {
  return dance != nullptr ? dance->performance.motion.poses.size() : 0;
}

double terpsi_dance_fps(const terpsi_dance* dance) {
  return dance != nullptr ? dance->performance.motion.fps : 0;
}

terpsi_status terpsi_dance_pose(const terpsi_dance* dance, double seconds, terpsi_pose* pose) {
  return status_of([&] {
    const terpsi::Motion& motion = required(dance, "dance")->performance.motion;
    required(pose, "pose");
    if (std::isnan(seconds)) throw Error("the time is not a number");
    const double frame = std::clamp(seconds * motion.fps, 0.0, static_cast<double>(motion.frames() - 1));
    const terpsi::Pose local = terpsi::blend(motion.poses[terpsi::nearest_index(std::floor(frame))],
                                             motion.poses[terpsi::nearest_index(std::ceil(frame))],
                                             static_cast<float>(frame - std::floor(frame)));
    const terpsi::WorldPose world = terpsi::to_world(local);
    for (int joint = 0; joint < terpsi::kJointCount; ++joint) {
      std::copy_n(local.rotations[joint].coeffs().data(), 4, pose->rotations[joint]);
      std::copy_n(world.positions[joint].data(), 3, pose->positions[joint]);
    }
  });
}

const double* terpsi_dance_beats(const terpsi_dance* dance, size_t* count) {
  if (count != nullptr) *count = dance != nullptr ? dance->performance.beats.times.size() : 0;
  return dance != nullptr ? dance->performance.beats.times.data() : nullptr;
}

const char* terpsi_dance_warnings(const terpsi_dance* dance) {
  return dance != nullptr ? dance->warnings.c_str() : "";
}

terpsi_status terpsi_dance_save(const terpsi_dance* dance, const char* file, const char* character_file) {
  return status_of([&] {
    terpsi::Performance performance = required(dance, "dance")->performance;
    terpsi::require_output(required(file, "file"));
    terpsi::require_distinct(performance.song, file);
    if (character_file != nullptr) {
      terpsi::require_distinct(character_file, file);
      performance.character = terpsi::RiggedCharacter(character_file);
    }
    terpsi::write_output(file, performance);
  });
}

const char* terpsi_joint_name(int joint) {
  return is_joint(joint) ? terpsi::kJointNames[joint].data() : nullptr;
}

int terpsi_joint_parent(int joint) {
  return is_joint(joint) ? terpsi::kParents[joint] : -1;
}

const float* terpsi_joint_offset(int joint) {
  return is_joint(joint) ? terpsi::rest_offset(joint).data() : nullptr;
}
