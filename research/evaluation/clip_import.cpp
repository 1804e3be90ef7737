#include "research/evaluation/clip_import.hpp"

#include <cmath>

#include "core/base/files.hpp"
#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/motion/cleanup/contacts.hpp"
#include "core/motion/retargeting/joint_fit.hpp"
#include "io/formats/arrays/layouts.hpp"
#include "research/evaluation/folders.hpp"
#include "research/metrics/faults.hpp"

namespace terpsi::evaluation {
namespace {

using metrics::JointTrack;

/// Metres in one of the unit that gives the body legs of a likely length.
float unit_of(const JointTrack& track) {
  Curve legs(track.frames());
  for (Index frame = 0; frame < legs.size(); ++frame) {
    legs[frame] = (track.at(frame, kLeftKnee) - track.at(frame, kLeftHip)).norm() +
                  (track.at(frame, kLeftAnkle) - track.at(frame, kLeftKnee)).norm();
  }
  const auto scale = static_cast<float>((rest_offset(kLeftKnee).norm() + rest_offset(kLeftAnkle).norm()) /
                                        quantile(legs, 0.5));
  if (!std::isnormal(scale)) throw Error("the skeleton's legs have no length");
  // Bodies differ, and the published scores leave them as they are.
  for (const float unit : {1.0F, 0.1F, 0.01F, 0.001F, 0.0254F}) {
    if (std::abs(std::log(scale / unit)) < 0.25F) return unit;
  }
  return scale;
}

double rate_of(const MotionFile& file, const ClipSource& source, const ImportOptions& options,
               Import& imported) {
  if (options.fps && (file.rate_is_assumed || extension_of(source.file) == ".npy")) return *options.fps;
  if (!file.rate_is_assumed) return file.motion.fps;
  const double fps = piece_in(source.file.stem().string()) ? metrics::kScoringFps : file.motion.fps;
  imported.doubts.push_back(
      fmt::format("these arrays state no frame rate, and are read at {:g} fps unless {} gives another", fps,
                  options.fps_flag));
  return fps;
}

JointTrack upright_in_metres(const MotionFile& file, const ImportOptions& options, Import& imported) {
  JointTrack track{in_layout(file, "joints").matrix(), file.motion.fps};
  if (!(track.positions.cwiseAbs().maxCoeff() < 1e9F)) throw Error("it has positions too large to be real");
  const float unit = unit_of(track);
  track.positions *= unit;
  if (unit != 1) imported.clip.note += fmt::format(", in units of {:.3g} m", unit);
  // The readers have already stood up what a pickle or a skeleton's rest pose shows to be Z up.
  const bool may_lie = file.source == MotionSource::kJoints || file.source == MotionSource::kKeypoints;
  const bool seems_z_up = stands_along(track.positions, Vec3::UnitZ());
  const bool is_z_up = options.up == UpAxis::kZ ? may_lie || seems_z_up : !options.up && seems_z_up;
  if (is_z_up) {
    track = metrics::transformed(track, Vec3::Zero(), z_up_to_y_up());
    imported.clip.note += ", Z up";
    if (!options.up)
      imported.doubts.emplace_back("these stand along Z, and are turned upright unless --up y is given");
  }
  if (file.positions.cols() != Index{3} * kLeftHand || (unit == 1 && !is_z_up)) return track;
  // Hands that the file lacks were added in metres, Y up.
  const Matrix body = track.positions.leftCols(file.positions.cols());
  return {in_layout({fit_joints(body, track.fps), file.source, 0, body}, "joints").matrix(), track.fps};
}

}  // namespace

Import import_clip(const ClipSource& source, const ImportOptions& options) {
  const MotionFile file = read_animation(source.file, source.animation);

  Import imported{{source.file, source.name, source.captions}};
  ImportedClip& clip = imported.clip;
  const double fps = rate_of(file, source, options, imported);
  clip.note = fmt::format("{} at {:g} fps", file.format, fps);
  clip.track = {upright_in_metres(file, options, imported).positions, fps};
  if (fps < metrics::kFaultFps - 0.1)
    imported.doubts.emplace_back("these have under 30 frames a second, so jitter and pfc read too low");
  if (file.bridged_points > 0)
    imported.doubts.emplace_back(
        "these have keypoints that are NaN, which are bridged from their neighbours");

  const Index first = nearest_index(std::min(source.start, clip.track.seconds()) * fps);
  clip.track = clip.track.part(
      first, nearest_index(std::min(source.end.value_or(INFINITY), clip.track.seconds()) * fps) - first);
  clip.seed_seconds = static_cast<double>(std::max<Index>(0, file.seed_frames - first)) / fps;
  const double seconds = std::max(0.0, clip.track.seconds() - clip.seed_seconds);
  if (seconds < metrics::kShortestSeconds || clip.track.frames() < 3) {
    throw Error("it is too short: {} last {:.2f} s{}, and a clip needs {} s",
                counted(clip.track.frames(), "frame"), seconds,
                clip.seed_seconds > 0 ? " after their seed" : "", metrics::kShortestSeconds);
  }
  if (seconds > limits::kSeconds)
    throw Error("at {} it is longer than the limit of 2 hours", format_time(seconds));
  return imported;
}

}  // namespace terpsi::evaluation
