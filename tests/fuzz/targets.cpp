// libFuzzer's entry. TERPSI_FUZZ names the parser; scripts/fuzz runs them all.

#include <unistd.h>

#include <cstdlib>
#include <fstream>

#include "core/audio/rhythm.hpp"
#include "core/base/archive.hpp"
#include "core/base/text.hpp"
#include "core/text/prompt.hpp"
#include "core/text/words.hpp"
#include "io/formats/characters/bone_table.hpp"
#include "io/formats/characters/character.hpp"
#include "io/formats/fbx/fbx_records.hpp"
#include "io/formats/motion_file.hpp"
#include "research/capture/views.hpp"
#include "research/corpus/captions.hpp"
#include "research/metrics/captions.hpp"

namespace terpsi {
namespace {

Path scratch_file(std::string_view extension) {
  return std::filesystem::temp_directory_path() / fmt::format("terpsi-fuzz-{}{}", ::getpid(), extension);
}

Path saved(std::string_view bytes, std::string_view extension) {
  std::ofstream(scratch_file(extension), std::ios::binary) << bytes;
  return scratch_file(extension);
}

/// An Error is the right answer to bad input. Anything else that is thrown is a finding.
void refusing(const std::function<void()>& work) {
  try {
    work();
  } catch (const Error&) {
    return;
  }
}

void read_as_motion(const Path& file) {
  // At a frame a second, a short file cannot ask for hours of honest work.
  refusing([&] {
    if (!joint_positions(read_motion_with(file, {.key_fps = 1}).motion).allFinite()) std::abort();
  });
}

void fuzz_gltf(std::string_view bytes) {
  const Path file = saved(bytes, ".glb");
  read_as_motion(file);
  for (const char* extension : {".out.glb", ".out.fbx", ".out.bvh"})
    refusing([&] { RiggedCharacter(file).write(scratch_file(extension), {30, {standing_pose()}}); });
}

void fuzz_text(std::string_view bytes) {
  const Path file = saved(bytes, ".csv");
  refusing([&] { read_captions(file, {}); });
  refusing([&] { read_wordings(file); });
  refusing([&] { read_bone_map(file); });
  refusing([&] { read_beats(file); });
  refusing([&] { mirrored_text(parse_prompt(decode_text(bytes)).text); });
  refusing([&] { metrics::caption_tokens(decode_text(bytes)); });
}

void fuzz_capture(std::string_view bytes) {
  const Path file = saved(bytes, bytes.starts_with("\x93") ? ".npy" : ".json");
  refusing([&] { capture::write_cameras(scratch_file(".out.json"), capture::read_cameras(file)); });
  refusing([&] {
    for (const auto& video : capture::read_recording(file).videos) {
      if (!video.keypoints.allFinite()) std::abort();
    }
  });
}

void fuzz(std::string_view target, std::string_view bytes) {
  if (target == "bvh") return read_as_motion(saved(bytes, ".bvh"));
  if (target == "npy") return read_as_motion(saved(bytes, bytes.starts_with("PK") ? ".npz" : ".npy"));
  if (target == "pickle") return read_as_motion(saved(bytes, ".pkl"));
  if (target == "gltf") return fuzz_gltf(bytes);
  if (target == "fbx") return refusing([&] { fbx::require_within_limits(bytes); });
  if (target == "archive") return refusing([&] { read_corpus(saved(bytes, ".corpus")); });
  if (target == "text") return fuzz_text(bytes);
  if (target == "capture") return fuzz_capture(bytes);
  throw Error("TERPSI_FUZZ must be bvh, npy, pickle, gltf, fbx, archive, text or capture");
}

}  // namespace
}  // namespace terpsi

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const char* target = std::getenv("TERPSI_FUZZ");
  terpsi::fuzz(target != nullptr ? target : "", {reinterpret_cast<const char*>(data), size});
  return 0;
}
