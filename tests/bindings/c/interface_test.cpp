#include <future>

#include "bindings/c/terpsi.h"
#include "core/pipeline/dance.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

class CInterface : public testing::Test {
 protected:
  using Dance = std::unique_ptr<terpsi_dance, decltype(&terpsi_dance_free)>;

  ~CInterface() override { terpsi_model_free(model); }

  void load(const char* name) {
    terpsi_model_free(model);
    ASSERT_EQ(terpsi_model_load(name, &model), TERPSI_OK) << terpsi_last_error();
  }

  [[nodiscard]] Dance generate(const terpsi_options& options, terpsi_status expected = TERPSI_OK) const {
    terpsi_dance* made = nullptr;
    EXPECT_EQ(terpsi_generate_from_samples(model, sound.samples.data(), sound.samples.size(), 1, sound.rate,
                                           &options, &made),
              expected)
        << terpsi_last_error();
    return {made, terpsi_dance_free};
  }

  static Eigen::RowVectorXf positions_at(const Dance& made, double seconds) {
    terpsi_pose pose{};
    EXPECT_EQ(terpsi_dance_pose(made.get(), seconds, &pose), TERPSI_OK);
    return Eigen::RowVectorXf::Map(pose.positions[0], Index{3} * TERPSI_JOINTS);
  }

  terpsi_model* model = nullptr;
  Sound sound = clicks(steps(0.1, 0.5, 12), 6);
};

TEST_F(CInterface, GivesTheLibrarysDanceAtAnyTime) {
  load(nullptr);
  const terpsi_prompt prompt = {1, 4, "jump xyzzy"};
  const Dance made = generate({.size = sizeof(terpsi_options),
                               .style = "lock",
                               .seed = 3,
                               .fps = 60,
                               .prompts = &prompt,
                               .prompt_count = 1});
  const Performance wanted =
      dance_to_sound(*load_model(std::string(kDefaultModel)), sound,
                     {.style = "lock", .seed = 3, .fps = 60, .prompts = {{1, 4, "jump xyzzy"}}});
  const Matrix joints = joint_positions(wanted.motion);
  ASSERT_EQ(terpsi_dance_frames(made.get()), 360);
  EXPECT_TRUE(positions_at(made, 2).isApprox(joints.row(120), 1e-4F));
  EXPECT_TRUE(positions_at(made, 120.5 / 60).isApprox((joints.row(120) + joints.row(121)) / 2, 5e-3F));
  EXPECT_TRUE(positions_at(made, INFINITY).isApprox(joints.row(359), 1e-4F));
  EXPECT_THAT(terpsi_dance_warnings(made.get()), HasSubstr("'xyzzy'"));
  std::size_t count = 0;
  const double* beats = terpsi_dance_beats(made.get(), &count);
  EXPECT_EQ(std::vector(beats, beats + count), wanted.beats.times);
  EXPECT_STREQ(terpsi_joint_name(terpsi_joint_parent(kLeftKnee)), "left_hip");
  EXPECT_EQ(Vec3(terpsi_joint_offset(kLeftKnee)), rest_offset(kLeftKnee));
}

TEST_F(CInterface, EveryModelServesSeveralThreadsAndCanBeCancelled) {
  for (const std::string& name : model_names()) {
    SCOPED_TRACE(name);
    load(name.c_str());
    const auto last_pose = [&](std::uint64_t seed) {
      return positions_at(generate({.size = sizeof(terpsi_options), .seed = seed, .duration = 3}), 3);
    };
    std::vector<std::future<Eigen::RowVectorXf>> at_once;
    for (const std::uint64_t seed : {1, 2, 1})
      at_once.push_back(std::async(std::launch::async, last_pose, seed));
    const Eigen::RowVectorXf first = at_once[0].get();
    EXPECT_NE(at_once[1].get(), first);
    EXPECT_EQ(at_once[2].get(), first);

    int steps_left = 2;
    const auto stop_soon = [](const char* step, double /*share*/, void* left) -> int {
      return std::string_view(step) == "dancing" && --*static_cast<int*>(left) == 0;
    };
    EXPECT_EQ(generate({.size = sizeof(terpsi_options), .progress = stop_soon, .user = &steps_left},
                       TERPSI_CANCELLED),
              nullptr);
    EXPECT_EQ(last_pose(1), first);
  }
}

TEST_F(CInterface, FailuresAreToldToTheirOwnThread) {
  EXPECT_EQ(terpsi_model_load("absent.safetensors", &model), TERPSI_FAILED);
  std::thread([] { EXPECT_STREQ(terpsi_last_error(), ""); }).join();
  EXPECT_THAT(terpsi_last_error(), HasSubstr("absent.safetensors: cannot be read"));
  const auto failure_of = [&](const terpsi_options& options) {
    EXPECT_EQ(generate(options, TERPSI_FAILED), nullptr);
    return std::string(terpsi_last_error());
  };
  constexpr std::size_t kSize = sizeof(terpsi_options);
  EXPECT_EQ(failure_of({kSize}), "'model' is NULL");
  load("tm2d");
  EXPECT_THAT(failure_of({}), HasSubstr("sizeof(terpsi_options)"));
  EXPECT_THAT(failure_of({kSize, "tango"}), HasSubstr("no style 'tango'"));
  EXPECT_THAT(failure_of({.size = kSize, .fps = NAN}), HasSubstr("frame rate"));
  EXPECT_EQ(failure_of({.size = kSize, .prompt_count = 1}), "'prompts' is NULL");
  const auto throwing = [](const char* /*step*/, double /*share*/, void* /*user*/) -> int { throw 1; };
  EXPECT_EQ(failure_of({.size = kSize, .progress = throwing}), "an unknown failure");
  sound.samples[9] = NAN;
  EXPECT_THAT(failure_of({kSize}), HasSubstr("not numbers"));
  EXPECT_EQ(terpsi_dance_save(nullptr, "a.bvh", nullptr), TERPSI_FAILED);
  EXPECT_EQ(terpsi_model_style(model, 99), nullptr);
  EXPECT_EQ(terpsi_joint_name(TERPSI_JOINTS), nullptr);
}

}  // namespace terpsi::test
