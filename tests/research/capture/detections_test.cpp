#include "research/capture/detections.hpp"

#include "core/base/npy.hpp"
#include "tests/support/filming.hpp"

namespace terpsi::test {

class Detected : public testing::Test {
 protected:
  Detected() {
    Array all{{3, 12, kKeypointCount, 3}, {}};
    for (const auto& view : views)
      std::ranges::copy(Array::from(view.keypoints).values, std::back_inserter(all.values));
    write_npy(scratch / "all.npy", all);
  }

  /// Runs Python on `views`, the array, with `save(path, value)` for JSON.
  void write_with(std::string_view program) const {
    ASSERT_EQ(scratch.python(fmt::format(R"(
import json, pathlib
views = np.load("all.npy")
def save(path, value):
    pathlib.Path(path).parent.mkdir(parents=True, exist_ok=True)
    pathlib.Path(path).write_text(json.dumps(value, default=np.ndarray.tolist))
{})",
                                         program)),
              0);
  }

  [[nodiscard]] std::vector<capture::View> paired(const Path& source,
                                                  const capture::PairingOptions& options = {}) const {
    return capture::pair_views(capture::read_recording(scratch / source), cameras, options);
  }

  void expect_the_views_in(const Path& source) const {
    const auto read = paired(source);
    for (std::size_t view = 0; view < views.size(); ++view)
      EXPECT_TRUE(read[view].keypoints.rows() == 12 && read[view].keypoints == views[view].keypoints)
          << source << view;
  }

  Scratch scratch;
  std::vector<capture::Camera> cameras = camera_ring(3);
  std::vector<capture::View> views = film(keypoints_of(wander(0.4)), cameras);
};

TEST_F(Detected, EveryDetectorsFormGivesTheSameViews) {
  for (const auto& view : views) {
    write_openpose(scratch / "openpose" / view.camera.name, "take 2", view.keypoints);
    write_openpose(scratch / "flat", view.camera.name, view.keypoints);
  }
  static_cast<void>(scratch.file("openpose/cam1/._take 2_000000000001_keypoints.json", "\x05\x16"));
  capture::write_cameras(scratch / "flat/room.json", cameras);
  write_with(R"(
pickle.dump({"keypoints2d": views, "timestamps": np.arange(12) * 33367}, open("aist.pkl", "wb"))
np.savez_compressed("all.npz", views.astype("f8"))
for number, view in zip((8, 9, 10), views):
    save(f"from0/cam{number - 8}.json", [{"image_id": n, "keypoints": np.r_[p, p[:6] * np.nan].ravel()} for n, p in enumerate(view)])
    save(f"coco/v{number}.json", [{"image_id": 12 * number + n, "keypoints": p.ravel()} for n, p in enumerate(view)])
    save(f"alpha/{number}/results.json", [{"image_id": f"{n}.jpg", "keypoints": np.r_[p, p[:9]].ravel()} for n, p in enumerate(view)][::-1])
    save(f"dataset/v{number}.json", {"images": [{"id": 99 - n, "file_name": f"f{n}.png"} for n in range(12)],
         "annotations": [{"image_id": 99 - n, "keypoints": p.ravel()} for n, p in enumerate(view)]})
    save(f"mmpose/v{number}.json", {"instance_info": [
        {"frame_id": n + 1, "instances": [{"keypoints": p[:, :2], "keypoint_scores": p[:, 2]}]} for n, p in enumerate(view)]})
    for n, p in enumerate(view):
        save(f"pictures/v{number}/{n}.json", [{"image_id": 0, "keypoints": p.ravel()}])
        old = p[[0, 0, 6, 8, 10, 5, 7, 9, 12, 14, 16, 11, 13, 15, 2, 1, 4, 3]]
        save(f"old/v{number}/{n}.json", {"people": [{"pose_keypoints": old.ravel()}]})
    pathlib.Path("arrays").mkdir(exist_ok=True)
    mediapipe = np.ones((12, 33, 3))
    mediapipe[:, [0, 2, 5, 7, 8, *range(11, 17), *range(23, 29)]] = view
    np.save(f"arrays/v{number}.npy", mediapipe)
)");
  for (const char* source : {"all.npy", "all.npz", "aist.pkl", "openpose", "flat", "from0", "coco", "alpha",
                             "dataset", "mmpose", "pictures", "old", "arrays"})
    expect_the_views_in(source);
  EXPECT_EQ(capture::read_recording(scratch / "aist.pkl").fps, 29.97);
  EXPECT_EQ(capture::read_recording(scratch / "coco").fps, std::nullopt);
}

TEST_F(Detected, VideosFindTheirCamerasByName) {
  const std::array names = {"Left", "back left", "front"};
  for (std::size_t view = 0; view < views.size(); ++view) {
    cameras[view].name = names[view];
    write_openpose(scratch / "take" / std::array{"left", "back_left", "take1-FRONT"}[view], "video",
                   views[view].keypoints);
  }
  expect_the_views_in("take");
  EXPECT_EQ(paired("take", {.only = {"front", "Left"}}).at(1).keypoints, views[2].keypoints);
  cameras[2].name = "frnot";
  expect_the_views_in("take");
}

TEST_F(Detected, TheDancerIsFollowedPastAnOnlookerAndThroughGaps) {
  write_with(R"(
for number, view in enumerate(views):
    onlooker = [view[0] * [1.2 if n == 5 else 0.6, 1.2 if n == 5 else 0.6, 1] + [600, 0, 0] for n in range(12)]
    people = [(n, p) for n in range(12) for p in (view[n], onlooker[n])[::(-1) ** n]]
    save(f"take/v{number}.json", [{"image_id": n, "keypoints": p.ravel()} for n, p in people if number > 0 or n not in (0, 3, 11)])
)");
  for (const Index frame : {0, 3, 11}) views[0].keypoints.row(frame).setZero();
  expect_the_views_in("take");
}

TEST_F(Detected, WhatCannotBeReconstructedIsExplained) {
  write_with(R"(
np.save("one.npy", views[:1]); np.save("two.npy", views[:2]); np.save("joints.npy", views[:, :, :16])
np.save("unit.npy", views / [1920, 1080, 1]); np.save("large.npy", views * [3, 3, 1])
for number, view in enumerate(views):
    save(f"uneven/v{number}.json", [{"image_id": n, "keypoints": p.ravel()} for n, p in enumerate(view[:12 - number])])
    save(f"sparse/v{number}.json", [{"image_id": n * 10 ** 12, "keypoints": p.ravel()} for n, p in enumerate(view)])
save("other/notes.json", {"title": "take 1"}); save("empty/notes.txt", "")
)");
  for (const auto& [source, message] : std::map<std::string, std::string>{
           {"one.npy", "one.npy: there is only one view"},
           {"two.npy", "two.npy: it has 2 views, but the camera file lists 3 (cam1, cam2, cam3)"},
           {"uneven", "uneven: the views differ in length: 'cam1' has 12 frames and 'cam2' has 11"},
           {"joints.npy", "keypoints, not 16"},
           {"unit.npy", "are not in pixels"},
           {"large.npy", "its camera's size is 1920 x 1080"},
           {"sparse", "v0.json: it has 12 frames, but their numbers run"},
           {"other", "notes.json: it is not OpenPose's"},
           {"empty", "empty: no 2D keypoints were found"},
           {"absent", "absent: cannot be read"}}) {
    const Path path = source;
    EXPECT_THAT(error_of([&] { static_cast<void>(paired(path)); }), HasSubstr(message));
  }
  EXPECT_THAT(error_of([&] { static_cast<void>(paired("all.npy", {.only = {"cam4"}})); }),
              HasSubstr("'cam4' is not one"));
  EXPECT_EQ(paired("uneven", {.trim = true})[0].keypoints, views[0].keypoints.topRows(10));
}

}  // namespace terpsi::test
