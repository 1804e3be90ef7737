#include "tests/apps/cli/command.hpp"

#include "core/base/npy.hpp"
#include "io/formats/bvh/bvh.hpp"

namespace terpsi::test {

TEST_F(Command, DanceWritesEveryOutputAndListsThem) {
  ASSERT_EQ(terpsi("dance -o a.bvh song.opus -o a.npy --start 0:02,5 --duration 4 --fps 60 --seed 010"), 0)
      << printed("err");
  EXPECT_EQ(printed("out"), "a.bvh\na.npy\n");
  EXPECT_THAT(printed("err"), HasSubstr("seed 10,"));
  EXPECT_EQ(read_npy(scratch / "a.npy").shape, (Shape{240, 24, 3}));
  EXPECT_TRUE(
      joint_positions(read_bvh(scratch / "a.bvh")).isApprox(read_npy(scratch / "a.npy").matrix(), 1e-4F));
  ASSERT_EQ(terpsi("dance song.opus --duration 1"), 0);
  EXPECT_TRUE(std::filesystem::exists(scratch / "song.dance.glb"));
}

TEST_F(Command, WithoutThePagesOnlyHtmlIsRefused) {
  write_bvh(scratch / "a.bvh", walk(1, 0.2F));
  ASSERT_EQ(scratch.shell(fmt::format("mkdir -p alone/bin && cp {} alone/bin", program())), 0);
  EXPECT_EQ(scratch.shell("alone/bin/terpsi convert a.bvh a.glb >out"), 0);
  EXPECT_EQ(scratch.shell("alone/bin/terpsi convert a.bvh a.html 2>err"), 1);
  EXPECT_THAT(printed("err"), says("a.html: ", "Install npm"));
  EXPECT_FALSE(std::filesystem::exists(scratch / "a.html"));
}

TEST_F(Command, BadInputIsNamedAndEarlierOutputStaysWhole) {
  const Path earlier = scratch.file("a.bvh", "earlier");
  static_cast<void>(scratch.file("empty.mp3", ""));
  static_cast<void>(scratch.file("notes.mp3", "not a song\n"));
  write_wav(scratch / "short.wav", clicks({0, 0.5, 1}, 1.2));
  std::string weights = read_file(shipped_weights("tm2d"));
  static_cast<void>(scratch.file("cut.safetensors", weights.substr(0, weights.size() / 2)));
  weights[weights.size() / 2] ^= 1;
  static_cast<void>(scratch.file("flipped.safetensors", weights));
  const std::map<std::string, std::string> cases = {
      {"empty.mp3", "empty.mp3: the file is empty"},
      {"notes.mp3", "notes.mp3: is not an audio or video file"},
      {"short.wav", "short.wav: at 1.20 s it is too short"},
      {"song.opus --model cut.safetensors", "cut.safetensors: the model is damaged"},
      {"song.opus --model flipped.safetensors", "flipped.safetensors: the model is damaged"},
      {"song.opus --model notes.mp3", "notes.mp3: is not a terpsi model"},
      {"song.opus -o absent/b.bvh", "absent/b.bvh: cannot be written"},
      {"song.opus --beats notes.mp3", "notes.mp3: needs at least two beats"},
      {"song.opus --style tango", "no style 'tango'"}};
  for (const auto& [arguments, message] : cases) {
    EXPECT_EQ(terpsi("dance -o a.bvh " + arguments), 1) << arguments;
    EXPECT_THAT(printed("err"), HasSubstr(message));
    EXPECT_EQ(printed("out"), "");
    EXPECT_EQ(read_file(earlier), "earlier");
  }
}

TEST_F(Command, MusicCaptionAndAlignWorkOnEachOthersFiles) {
  ASSERT_EQ(terpsi("music --text 'slow piano' --motion-text squat --duration 4 -o a.bvh -o a.mp3"), 0)
      << printed("err");
  EXPECT_EQ(printed("out"), "a.mp3\na.bvh\n");
  EXPECT_NEAR(decode_sound(scratch / "a.mp3").seconds(), 4, 0.03);
  ASSERT_EQ(terpsi("caption a.mp3"), 0) << printed("err");
  EXPECT_THAT(printed("out"), testing::MatchesRegex("a [^\n]* piece[^\n]*\n"));
  ASSERT_EQ(terpsi("align a.bvh song.opus --loop --start 2 --duration 9 --fps 60 -o b.npy --json"), 0)
      << printed("err");
  EXPECT_EQ(read_npy(scratch / "b.npy").shape, (Shape{540, 24, 3}));
  const Json report = parse_json(printed("out"));
  EXPECT_LT(report["after"]["beat_distance"], report["before"]["beat_distance"]);
  for (const auto& [arguments, message] : std::map<std::string, std::string>{
           {"align a.bvh song.opus -o a.bvh", "a.bvh: is also the input"},
           {"music --through-codec a.mp3 -o a.mp3", "a.mp3: is also the input"},
           {"music --motion song.opus -o c.wav", "song.opus: motion is read from"},
           {"caption absent.wav", "absent.wav"}}) {
    EXPECT_EQ(terpsi(arguments), 1) << arguments;
    EXPECT_THAT(printed("err"), HasSubstr(message));
  }
}

TEST_F(Command, WordsDirectADanceOrAMotion) {
  ASSERT_EQ(terpsi("dance --prompt '0:01–0:04: Squats, gloriously!' song.opus --prompt '4-7: spin' "
                   "--duration 8 -o a.bvh"),
            0)
      << printed("err");
  EXPECT_THAT(printed("err"), HasSubstr("learnt nothing like 'gloriously'"));
  EXPECT_LT(lowest_root(read_bvh(scratch / "a.bvh"), 1, 4), 0.6F);
  ASSERT_EQ(terpsi("motion 'a person does a cartwheel' -o b.glb -o b.npy --duration 5"), 0) << printed("err");
  EXPECT_EQ(read_npy(scratch / "b.npy").shape, (Shape{150, 24, 3}));
  ASSERT_EQ(terpsi("convert b.glb c.npy --layout hml263"), 0) << printed("err");
  EXPECT_EQ(read_npy(scratch / "c.npy").shape, (Shape{99, 263}));
  EXPECT_EQ(terpsi("motion 'cartwhel' -o d.glb"), 0);
  EXPECT_EQ(printed("err"), "warning: 'cartwhel' is taken for 'cartwheel'\n");
  EXPECT_EQ(terpsi("motion 'cartwhel' --model tm2d -o d.glb"), 1);
  EXPECT_THAT(printed("err"), HasSubstr("'cartwhel' (nearest: cartwheel"));
}

TEST_F(Command, EditRedoesARangeOrJoinsTwoMotions) {
  write_bvh(scratch / "a.bvh", walk(4, 0.1F));
  ASSERT_EQ(
      terpsi("edit a.bvh --redo '0:01–2,5' --music song.opus --start 3 --keep Lower --steps 4 -o b.npy"), 0)
      << printed("err");
  const Matrix change = read_npy(scratch / "b.npy").matrix() - joint_positions(read_bvh(scratch / "a.bvh"));
  EXPECT_TRUE(change.topRows(30).isZero(0) && change.bottomRows(45).isZero(0));
  EXPECT_GT(change.cwiseAbs().maxCoeff(), 0.05F);
  ASSERT_EQ(terpsi("edit a.bvh --into a.bvh --duration 1 --steps 4 -o c.npy"), 0) << printed("err");
  EXPECT_EQ(read_npy(scratch / "c.npy").shape, (Shape{270, 24, 3}));
  EXPECT_EQ(terpsi("edit a.bvh --redo 1-2 -o a.bvh"), 1);
  EXPECT_THAT(printed("err"), HasSubstr("is also the input"));
}

TEST_F(Command, AnotherModelsSamplingOptionIsWarnedOf) {
  ASSERT_EQ(terpsi("motion jump --duration 2 --steps 2 --top-k 5 -o a.npy"), 0);
  EXPECT_EQ(printed("err"), "warning: --top-k has no effect on verve\n");
  ASSERT_EQ(terpsi("motion jump --model tm2d --duration 1 --steps 2 --top-k 5 -o a.npy"), 0);
  EXPECT_EQ(printed("err"), "warning: --steps has no effect on tm2d\n");
}

TEST_F(Command, SpeechNeedsAModelThatWasTrainedOnIt) {
  EXPECT_EQ(terpsi("motion talk --speech song.opus --model mcm -o a.npy"), 1);
  EXPECT_THAT(printed("err"), says("takes no speech", "terpsi train mcm"));
  static_cast<void>(scratch.file("beat/take.TextGrid", "File type = \"ooTextFile\""));
  write_wav(scratch / "beat/take.wav", clicks({0.3, 1.1, 1.4, 2.9}, 4));
  write_bvh(scratch / "beat/take.bvh", walk(4, 0.1F));
  static_cast<void>(scratch.file("tiny.json", tiny_mcm_config().dump()));
  ASSERT_EQ(terpsi("prepare beat --clock seconds -o speech.corpus"), 0) << printed("err");
  ASSERT_EQ(terpsi("train mcm --corpus speech.corpus --config tiny.json --threads 1 -o speaker"), 0)
      << printed("err");
  ASSERT_EQ(terpsi("motion 'a man talks' --speech beat/take.wav --model speaker/model.safetensors -o a.npy"),
            0)
      << printed("err");
  EXPECT_EQ(printed("err"), "");
  EXPECT_EQ(read_npy(scratch / "a.npy").shape, (Shape{120, 24, 3}));
}

TEST_F(Command, AVideoIsNotOverwrittenByItsOwnDance) {
  std::filesystem::rename(scratch / "song.opus", scratch / "clip.mp4");
  EXPECT_EQ(terpsi("dance clip.mp4 -o ./clip.mp4"), 1);
  EXPECT_THAT(printed("err"), HasSubstr("is also the input"));
}

TEST_F(Command, AWrongCallExitsWithTwo) {
  for (const char* arguments : {"", "dnace", "dance", "dance song.opus --bpm 0", "dance song.opus --seed -1",
                                "dance song.opus --start soon", "dance song.opus --bpm 90 --beats x",
                                "analyze song.opus --features fact35", "dance song.opus --prompt jump",
                                "dance song.opus --prompt-strength 2", "motion jump", "edit a.bvh -o b.bvh",
                                "edit a.bvh --redo 4 -o b.bvh", "edit a.bvh --redo 1-2 --keep arms -o b.bvh",
                                "eval", "eval . --protocol edge", "eval --kl a.npy", "eval . --fps 0"}) {
    EXPECT_EQ(terpsi(arguments), 2) << arguments;
  }
  EXPECT_EQ(terpsi("--help"), 0);
}

TEST_F(Command, AnalyzeAndModelsPrintTheirResults) {
  ASSERT_EQ(terpsi("analyze song.opus --json --features fact35 -o f.npy"), 0);
  const Json result = parse_json(printed("out"));
  EXPECT_NEAR(result["duration"], 30, 0.01);
  EXPECT_NEAR(result["bpm"], 112, 0.1);
  EXPECT_EQ(result["beats"].size(), 56);
  EXPECT_TRUE(result["stops"].is_array() && result["hits"].is_array());
  EXPECT_EQ(read_npy(scratch / "f.npy").shape, (Shape{1801, 35}));
  ASSERT_EQ(terpsi("models"), 0);
  EXPECT_THAT(printed("out"), says("verve (default)", "krump"));
  EXPECT_THAT(printed("out"), says("actions", "cartwheel"));
}

TEST_F(Command, EvalScoresWithTheShippedJudges) {
  static_cast<void>(
      scratch.file("a/captions.csv",
                   "file,caption,split\nwalk.bvh,walk,test\nsquat.bvh,squat,test\ngone.bvh,jump,train\n"));
  write_bvh(scratch / "a/walk.bvh", walk(5, 0.6F));
  write_bvh(scratch / "a/squat.bvh", squat());
  ASSERT_EQ(terpsi("eval a --reference a --music song.opus --protocol FACT --json -o r.html -o r.csv"), 0)
      << printed("err");
  const Json result = parse_json(printed("out"));
  EXPECT_EQ(result["protocol"], "fact");
  EXPECT_EQ(result["r_precision_1"], 1);
  EXPECT_GT(result["mpd"], 0);
  EXPECT_GT(result["beat_align_chance"], 0);
  EXPECT_THAT(printed("r.html"), says("not comparable", "gone.bvh"));
  EXPECT_EQ(terpsi("eval a --no-models --strict"), 1);
  EXPECT_THAT(printed("err"), says("gone.bvh", "--strict"));
  EXPECT_EQ(terpsi("eval a --no-models --strict --held-out"), 0);
  EXPECT_THAT(printed("out"), says("protocol: bailando", "foot_slide"));
  static_cast<void>(
      scratch.file("made/captions.csv", "file,caption\n../a/walk.bvh,walk\n../a/squat.bvh,squat\n"));
  EXPECT_EQ(terpsi("eval made --reference a --no-models --strict --held-out"), 0) << printed("err");
  EXPECT_EQ(terpsi("eval a --reference made --no-models --held-out"), 1);
  EXPECT_THAT(printed("err"), says("made", "none of its captions"));
  EXPECT_EQ(terpsi("eval a -o a/captions.csv"), 1);
  EXPECT_THAT(printed("err"), HasSubstr("is also the input"));
}

TEST_F(Command, ADanceGoesOnTheUsersCharacter) {
  write_bvh(scratch / "walk.bvh", walk(1, 0.3F));
  ASSERT_EQ(terpsi("convert walk.bvh hero.fbx"), 0) << printed("err");
  ASSERT_EQ(terpsi("bones hero.fbx"), 0);
  EXPECT_THAT(printed("out"), says("joint,bone\n", "left_knee,left_knee\n"));
  std::filesystem::rename(scratch / "out", scratch / "map.csv");
  ASSERT_EQ(terpsi("dance song.opus --duration 2 --character hero.fbx --bone-map map.csv -o a.bvh -o a.npy"),
            0)
      << printed("err");
  EXPECT_THAT(printed("err"), HasSubstr("a.npy has terpsi's own body"));
  EXPECT_TRUE(
      joint_positions(read_bvh(scratch / "a.bvh")).isApprox(read_npy(scratch / "a.npy").matrix(), 1e-3F));
  EXPECT_EQ(terpsi("dance song.opus --character hero.fbx -o hero.fbx"), 1);
  EXPECT_THAT(printed("err"), HasSubstr("is also the input"));
  EXPECT_EQ(terpsi("convert walk.bvh a.pkl --layout edge"), 0);
}

TEST_F(Command, ADanceOpensWithASeedMotionFromAnyFloor) {
  Motion seed = walk(4, 0.1F);
  for (Pose& pose : seed.poses) pose.root.y() += 0.75F;  // as in AIST++
  write_bvh(scratch / "seed.bvh", seed);
  ASSERT_EQ(terpsi("dance song.opus --model fact --seed-motion seed.bvh --frames-per-step 2 --duration 3 "
                   "--raw -o a.bvh"),
            0)
      << printed("err");
  EXPECT_THAT(printed("err"), HasSubstr("opens with the first"));
  Motion made = read_bvh(scratch / "a.bvh");
  made.poses.resize(45);
  EXPECT_LT(largest_gap(made, walk(1.5, 0.1F)), 0.03F);
  EXPECT_EQ(terpsi("dance song.opus --model danceanyway --seed-motion seed.bvh -o seed.bvh"), 1);
  EXPECT_THAT(printed("err"), HasSubstr("is also the input"));
  EXPECT_EQ(terpsi("dance song.opus --model danceanyway --seed-motion gone.bvh"), 1);
  EXPECT_THAT(printed("err"), HasSubstr("gone.bvh"));
}

TEST_F(Command, CtrlCSavesATrainingRun) {
  write_corpus(scratch / "corpus", walking_corpus());
  Json config = tiny_config();
  config["tokenizer"]["schedule"]["steps"] = 20000;
  static_cast<void>(scratch.file("endless.json", config.dump()));
  // The run's folder appears once the command is ready for the signal.
  const std::string script = fmt::format(
      "{{ {} train tm2d --corpus corpus --config endless.json -o run --threads 1 2>err & "
      "while [ ! -d run ] && [ ! -s err ]; do sleep 0.05; done; kill -INT $!; wait $!; }}",
      program());
  EXPECT_EQ(scratch.shell(script), 1);
  EXPECT_THAT(printed("err"), says("saved", "--resume"));
  EXPECT_GT(
      read_archive(scratch / "run/checkpoint.safetensors", {"checkpoint", 1}).description["run"]["step"], 0);
}

}  // namespace terpsi::test
