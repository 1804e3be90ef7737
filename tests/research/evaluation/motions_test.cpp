#include "core/base/json.hpp"
#include "core/base/npy.hpp"
#include "io/formats/bvh/bvh.hpp"
#include "io/formats/gltf/glb.hpp"
#include "research/evaluation/evaluate.hpp"
#include "research/metrics/dance_features.hpp"
#include "tests/support/tracks.hpp"

namespace terpsi::test {

using metrics::Protocol;
using testing::Contains;

inline double score_of(const Evaluation& result, const std::string& key) {
  return result.scores.at(key).estimate.value;
}

inline const ScoredClip& clip_of(const Evaluation& result, std::string_view start) {
  for (const ScoredClip& clip : result.clips) {
    if (clip.name.starts_with(start)) return clip;
  }
  throw Error("no clip {}", start);
}

class Scoring : public testing::Test {
 protected:
  [[nodiscard]] Path place(const Path& name) const {
    std::filesystem::create_directories((scratch / name).parent_path());
    return scratch / name;
  }
  void save(const Path& name, const JointTrack& track) const {
    write_npy(place(name), {{track.frames(), kJointCount, 3}, Array::from(track.positions).values});
  }
  void save_beat_flags(const Path& name, Index columns, Index first, Index frames) const {
    Matrix features = Matrix::Zero(frames, columns);
    for (Index frame = first; frame < frames; frame += 30) features(frame, columns == 35 ? 34 : 53) = 1;
    write_npy(place(name), Array::from(features));
  }
  Scratch scratch;
};

TEST_F(Scoring, ReproducesThePublishedCode) {
  SKIP_WITHOUT_REFERENCE_DATA();
  const Json published = parse_json(read_file(reference_data() / "checks/metrics.json"));
  const auto link = [&](const Path& folder, const std::string& name) {
    std::filesystem::create_symlink(std::filesystem::absolute(aist_file(name)),
                                    place(folder / (name + ".pkl")));
  };
  for (const auto& entry : published["clips"].items()) link("clips", entry.key());
  const Evaluation each =
      evaluate({.subject = scratch / "clips", .music = reference_data() / "aistpp/audio_features"});
  std::map<std::string, double> worst;
  const auto note = [&](const std::string& what, double gap) {
    worst[what] = std::isnan(gap) ? INFINITY : std::max(worst[what], std::abs(gap));
  };
  for (const auto& [name, wanted] : published["clips"].items()) {
    const JointTrack track = track_of(read_motion(aist_file(name)).motion);
    const auto [kinetic, geometric] = metrics::dance_features(track, Protocol::kBailando);
    for (Index joint = 0; joint < kJointCount; ++joint)
      note("joints", (track.at(100, joint) - Vec3(json_rows(wanted["joints_frame_100"]).row(joint))).norm());
    for (Index index = 0; index < kinetic.size(); ++index)
      note("kinetic", kinetic[index] / wanted["kinetic"][index].get<double>() - 1);
    for (Index index = 0; index < geometric.size(); ++index)
      note("geometric", (geometric[index] - wanted["geometric"][index].get<double>()) *
                            static_cast<double>(track.frames() - 1));
    note("beat_align", clip_of(each, name).values.at("beat_align") / wanted["beat_align"].get<double>() - 1);
  }
  for (const char* set : {"generated", "reference"}) {
    for (const std::string name : published["sets"][set]) link(set, name);
  }
  const Evaluation sets = evaluate({scratch / "generated", scratch / "reference"});
  for (const char* key : {"fid_k", "fid_g", "div_k", "div_g"})
    note(key, score_of(sets, key) / published["sets"][key].get<double>() - 1);
  const std::map<std::string, double> bounds = {{"joints", 1e-5}, {"kinetic", 1e-4}, {"geometric", 1.001}};
  for (const auto& [what, gap] : worst) {
    fmt::print("{}: {:.2g}\n", what, gap);
    EXPECT_LE(gap, bounds.contains(what) ? bounds.at(what) : 1e-3) << what;
  }
  EXPECT_THAT(sets.warnings, Contains(says("too small for fid_k", "8 and 16 samples of 72")));
}

TEST_F(Scoring, DamageMovesARealSetAwayFromItself) {
  SKIP_WITHOUT_REFERENCE_DATA();
  for (int clip = 1; clip <= 6; ++clip) {
    const JointTrack real =
        track_of(read_motion(aist_file(fmt::format("gJB_sBM_cAll_d07_mJB0_ch0{}", clip))).motion)
            .part(0, 300);
    const std::map<Path, JointTrack> forms = {{"real", real},
                                              {"frozen", frozen_from(real, 0)},
                                              {"jittered", trembling(real, 0.1)},
                                              {"slid", sliding(real, 1)}};
    for (const auto& [folder, track] : forms) save(folder / fmt::format("{}.npy", clip), track);
  }
  const auto scored = [&](const Path& folder) {
    return evaluate({.subject = scratch / folder,
                     .reference = scratch / "real",
                     .protocol = Protocol::kCorrected,
                     .fps = 60,
                     .reference_fps = 60});
  };
  const Evaluation real = scored("real");
  EXPECT_LT(std::max(score_of(real, "fid_k"), score_of(real, "fid_g")), 1e-3);
  for (const char* folder : {"frozen", "jittered", "slid"}) {
    const Evaluation damaged = scored(folder);
    EXPECT_GT(std::min(score_of(damaged, "fid_k"), score_of(damaged, "fid_g")), 10) << folder;
  }
  EXPECT_LT(score_of(scored("frozen"), "div_k"), 0.1 * score_of(real, "div_k"));
}

TEST_F(Scoring, FormatsRatesUnitsAndAxesDoNotMatter) {
  Motion dance = smoothed(walk(7, 0.3F, 120), 0.06);
  for (Pose& pose : dance.poses) pose.root.y() -= 0.03F;
  for (const int fps : {30, 50, 120})
    write_bvh(place(fmt::format("a/walk{}.bvh", fps)), resampled(dance, fps));
  write_glb(place("a/walk.glb"), dance);
  save("joints.npy", track_of(resampled(dance, 60)));
  ASSERT_EQ(scratch.python(R"(
p = np.load('joints.npy')
z_up = np.stack([p[..., 0], -p[..., 2], p[..., 1]], -1)
np.save('a/millimetres.npy', 1000 * z_up[::2].astype(float))
np.save('a/inches.npy', (p.reshape(-1, 72) + [4, 0, 9] * 24) / 0.0254)
np.save('a/bailando.pkl.npy', {'pred_position': p.reshape(-1, 72)})
pickle.dump({'full_pose': z_up[::2]}, open('a/edge.pkl', 'wb')))"),
            0);
  std::string beats;
  for (const double time : steps(0, 0.5, 20)) beats += fmt::format("{}\n", time);
  const Evaluation result = evaluate(
      {.subject = scratch / "a", .music = scratch.file("song.txt", beats), .protocol = Protocol::kCorrected});
  ASSERT_EQ(result.clips.size(), 8);
  const auto& wanted = clip_of(result, "walk120").values;
  EXPECT_GT(wanted.at("floor_penetration"), 0.001);
  for (const ScoredClip& clip : result.clips) {
    for (const auto& [key, value] : wanted)
      EXPECT_NEAR(clip.values.at(key), value, 0.02 * value + 1e-3) << clip.name << " " << key;
  }
  EXPECT_EQ(clip_of(result, "millimetres").note, "24 joints at 30 fps, in units of 0.001 m, Z up, to song");
  EXPECT_THAT(result.warnings, Contains(says("read at 30 fps unless --fps", "millimetres.npy")));
  const Evaluation against_itself = evaluate({scratch / "a", scratch / "a"});
  EXPECT_LT(score_of(against_itself, "fid_g"), 1e-3);
}

TEST_F(Scoring, ABodyLyingOnTheFloorIsNotStoodUp) {
  JointTrack lying = metrics::transformed(statue(2), Vec3::Zero(), z_up_to_y_up().conjugate());
  lying = metrics::transformed(lying, {0, metrics::lowest_along(lying, 1)[0], 0}, Quat::Identity());
  save("lying.npy", lying);
  EXPECT_EQ(evaluate({scratch / "lying.npy"}).clips[0].note, "24 joints at 30 fps");
  EXPECT_EQ(evaluate({.subject = scratch / "lying.npy", .fps = 25, .up = UpAxis::kZ}).clips[0].note,
            "24 joints at 25 fps, Z up");
}

TEST_F(Scoring, WhatCannotBeScoredIsNamed) {
  JointTrack track = track_of(walk(6, 0.3F));
  save("a/good.npy", track);
  save("a/brief.npy", track.part(0, 60));
  save("a/short.npy", track.part(0, 9));
  save("a/none.npy", track.part(0, 0));
  save("a/old/cached.npy", track);
  track.positions(17, 5) = NAN;
  save("a/hole.npy", track);
  static_cast<void>(scratch.file("a/cut.bvh", "HIERARCHY\nROOT"));
  static_cast<void>(scratch.file("a/._good.npy", "a Finder file"));
  std::string heard;
  const Evaluation result = evaluate({scratch / "a"}, [&](std::string_view line) { heard += line; });
  EXPECT_EQ(result.clips.size(), 2);
  const auto left_out = [](const std::string& file, const std::string& reason) {
    return testing::FieldsAre(HasSubstr(file), HasSubstr(reason));
  };
  EXPECT_THAT(result.left_out,
              testing::ElementsAre(left_out("cut.bvh", "cut short"),
                                   left_out("hole.npy", "(NaN or infinite), first in frame 17"),
                                   left_out("none.npy", "empty"), left_out("short.npy", "too short")));
  EXPECT_THAT(heard, says("hole.npy", "short.npy"));
  EXPECT_THAT(result.warnings, Contains(says("pff is not measured", "brief.npy")));
  EXPECT_THAT(result.warnings, Contains(says("subfolders", "old/cached.npy")));
  EXPECT_EQ(result.scores.at("pff").count, 1);
  EXPECT_THAT(error_of([&] { evaluate({scratch / "a/hole.npy"}); }), says("hole.npy", "none of its clips"));
  EXPECT_THAT(error_of([&] {
                evaluate({scratch / "a", scratch / "absent"});
              }),
              says("absent", "no such file"));
}

TEST_F(Scoring, MusicIsPairedByNameAndReadAsTheProtocolWould) {
  const JointTrack track = track_of(walk(6, 0.3F));
  for (const char* name : {"song.dance", "Song_b_seed2", "songs", "gBR_sBM_cAll_d04_mBR0_ch01_mLO4"})
    save(fmt::format("a/{}.npy", name), track);
  save_beat_flags("music/song.npy", 35, 3, 400);
  save_beat_flags("music/song_b.npy", 438, 6, 120);
  save_beat_flags("music/mBR0.npy", 35, 9, 400);
  save_beat_flags("music/mLO4.npy", 35, 12, 400);
  EvaluationRequest request{.subject = scratch / "a", .music = scratch / "music", .fps = 30};
  const Evaluation result = evaluate(request);
  EXPECT_DOUBLE_EQ(clip_of(result, "song.dance").music_beats.at(0), 0.05);
  EXPECT_DOUBLE_EQ(clip_of(result, "Song_b").music_beats.at(0), 0.1);
  EXPECT_DOUBLE_EQ(clip_of(result, "gBR").music_beats.at(0), 0.2);
  EXPECT_THAT(result.warnings, Contains(says("no usable music", "songs.npy")));
  EXPECT_THAT(result.warnings, Contains(says("last longer", "Song_b_seed2.npy")));
  EXPECT_THAT(result.method, Contains(says("column 34", "column 53")));
  EXPECT_EQ(score_of(result, "beat_align"), score_of(result, "beat_align_music"));
  request.protocol = Protocol::kFact;
  EXPECT_EQ(score_of(evaluate(request), "beat_align"), score_of(evaluate(request), "beat_align_motion"));
  request.protocol = Protocol::kCorrected;
  request.start = 0.2;
  EXPECT_DOUBLE_EQ(clip_of(evaluate(request), "gBR").music_beats.at(0), 0.3);  // by the tempo in the name
}

TEST_F(Scoring, ASoundBesideTheMotionGivesItsBeats) {
  write_bvh(place("a/take.bvh"), walk(8, 0.3F));
  write_wav(place("a/take.wav"), clicks(steps(0.25, 0.5, 16), 8));
  for (const Protocol protocol : {Protocol::kBailando, Protocol::kFact, Protocol::kCorrected}) {
    const auto beats = evaluate({.subject = scratch / "a", .protocol = protocol}).clips.at(0).music_beats;
    ASSERT_GT(beats.size(), 10);
    for (const double time : beats) EXPECT_NEAR(std::fmod(time, 0.5), 0.25, 0.04) << name_of(protocol);
  }
}

TEST_F(Scoring, PublishedProtocolsReadTwentySecondsAndFactDropsItsSeed) {
  for (int clip = 0; clip < 3; ++clip) {
    const JointTrack track = track_of(walk(20, 0.1F + 0.2F * static_cast<float>(clip), 60));
    JointTrack longer{Matrix(1500, 72)};
    longer.positions << track.positions, trembling(statue(5), 0.2).positions;
    save(fmt::format("real/{}.npy", clip), track);
    save(fmt::format("longer/{}.npy", clip), longer);
  }
  EvaluationRequest request{
      .subject = scratch / "longer", .reference = scratch / "real", .fps = 60, .reference_fps = 60};
  EXPECT_LT(score_of(evaluate(request), "fid_k"), 1e-3);
  request.protocol = Protocol::kCorrected;
  EXPECT_GT(score_of(evaluate(request), "fid_k"), 10);

  // It slides for the 120 frames of its seed, and then stands.
  Matrix rows = Matrix::Zero(240, 225);
  for (Index joint = 0; joint < kJointCount; ++joint)
    rows(Eigen::all, Eigen::seqN(9 + 9 * joint, 3, 4)).setOnes();
  rows.col(6).head(120).setLinSpaced(-2, 0);
  write_npy(place("fact.npy"), Array::from(rows));
  EXPECT_GT(score_of(evaluate({scratch / "fact.npy"}), "foot_slide"), 0.4);
  EXPECT_EQ(score_of(evaluate({.subject = scratch / "fact.npy", .protocol = Protocol::kFact}), "foot_slide"),
            0);
}

TEST_F(Scoring, AFeatureThatNeverVariesIsWarnedOfAndCorrected) {
  for (int clip = 0; clip < 2; ++clip) {
    save(fmt::format("real/{}.npy", clip), sliding(statue(2), 0.1 * clip));
    save(fmt::format("made/{}.npy", clip), track_of(walk(2, 0.5F)));
  }
  save("real/broken.npy", track_of(walk(2, 0.5F)));
  static_cast<void>(scratch.file("ignore_list.txt", "broken\r\n"));
  EvaluationRequest request{scratch / "made", scratch / "real"};
  EXPECT_THAT(evaluate(request).warnings,
              Contains(says("fid_g and div_g mean nothing", "--protocol corrected")));
  EXPECT_THAT(evaluate(request).method, Contains(HasSubstr("1 clip in ignore_list.txt")));
  request.protocol = Protocol::kCorrected;
  EXPECT_LT(score_of(evaluate(request), "fid_g"), 1e6);
}

TEST_F(Scoring, CopiesAreFoundInACorpusOrAFolder) {
  write_corpus(place("corpus"), captioned_corpus());
  write_bvh(place("taught/walk.bvh"), walk(8, 0.16F));
  write_bvh(place("a/copy.bvh"), walk(4, 0.16F));
  write_bvh(place("a/new.bvh"), random_motion(1, 120));
  for (const char* training : {"corpus", "taught"}) {
    const Evaluation result = evaluate({.subject = scratch / "a", .training = scratch / training});
    EXPECT_EQ(clip_of(result, "copy").values.at("copied_share"), 1);
    EXPECT_EQ(clip_of(result, "new").values.at("copied_share"), 0);
  }
}

}  // namespace terpsi::test
