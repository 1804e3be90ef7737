#include "core/base/json.hpp"
#include "core/base/npy.hpp"
#include "io/formats/bvh/bvh.hpp"
#include "research/evaluation/evaluate.hpp"
#include "research/evaluation/report.hpp"
#include "tests/support/tracks.hpp"

namespace terpsi::test {

TEST(Reports, NamesStayTextInEveryFormat) {
  const Scratch scratch;
  write_bvh(scratch / "=1+1,\"<img src=x>\x1b[2J\xff.bvh", walk(5, 0.3F));
  static_cast<void>(scratch.file("<b>.bvh", "<script>"));
  const Evaluation result = evaluate({scratch.folder()});
  const std::string html = report_html(result);
  EXPECT_THAT(html, says("&#60;img src=x&#62;", "<polyline"));
  for (const char* markup : {"<img", "<b>.bvh", "\xff"}) EXPECT_THAT(html, testing::Not(HasSubstr(markup)));
  EXPECT_THAT(report_csv(result),
              says("\n\"'=1+1,\"\"<img src=x>?[2J?.bvh\",", "left out: is not a BVH file"));
  EXPECT_THAT(report_table(result), says("protocol: bailando", "Left out"));
  const Json json = parse_json(report_json(result));
  EXPECT_EQ(json.at("version"), 1);
  EXPECT_TRUE(json.at("fid_k").is_null());
  EXPECT_EQ(json.at("jitter"), json.at("clips").at(0).at("jitter"));
  EXPECT_EQ(json.at("left_out").size(), 1);
  EXPECT_THAT(error_of([&] { require_report(scratch / "a.pdf"); }), says("a.pdf", ".html"));
}

TEST(ScoringCaptions, TablesJsonAndFoldersGiveTheSameScores) {
  const Scratch scratch;
  const Path made = scratch.file(
      "made.csv", "\xEF\xBB\xBFID;Caption\r\n1.wav;a slow waltz\r\n2;loud drums\r\n3;a stray\r\n");
  static_cast<void>(scratch.file("texts/1.txt", "A slow waltz.#a/DET slow/ADJ#0.0#0.0\nquiet\n"));
  static_cast<void>(scratch.file("texts/2.txt", "soft drums"));
  for (const Path& real :
       {scratch / "texts",
        scratch.file("real.json", R"({"1": ["A slow waltz.", "quiet"], "2": "soft drums"})"),
        scratch.file("coco.json", R"({"annotations": [{"image_id": 1, "caption": "A slow waltz."},
                               {"image_id": 1, "caption": "quiet"}, {"image_id": 2, "caption": "soft drums"}]})")}) {
    const Evaluation result = evaluate({made, real});
    EXPECT_NEAR(result.scores.at("bleu_1").estimate.value, 0.8, 1e-6) << real;
    EXPECT_NEAR(result.scores.at("rouge_l").estimate.value, 0.75, 1e-9);
    EXPECT_THAT(result.left_out, testing::ElementsAre(testing::FieldsAre("3", HasSubstr("no caption"))));
  }
  EXPECT_THAT(error_of([&] { evaluate({made}); }), says("made.csv", "--reference"));
}

TEST(ScoringCaptions, AccentsAndIdsMayBeSavedEitherWay) {
  const Scratch scratch;
  const Path real = scratch.file("real.csv", "id,caption\n7,caf\u00e9 music\n");
  EXPECT_EQ(evaluate({scratch.file("a.csv", "id,caption\n7.0,cafe\u0301 music\n"), real})
                .scores.at("rouge_l")
                .estimate.value,
            1);
  EXPECT_THAT(error_of([&] {
                evaluate({scratch.file("b.csv", "id,caption\n7,\xEF\xF0\xFB\xE6\xEE\xEA\n"), real});
              }),
              says("line 2", "UTF-8"));
}

TEST(ScoringMusic, SoundsArePairedByName) {
  const Scratch scratch;
  for (const char* folder : {"made", "real"}) std::filesystem::create_directory(scratch / folder);
  write_wav(scratch / "made/a_1.wav", clicks({0.5, 1.5, 3.5}, 4));
  write_wav(scratch / "made/b.wav", clicks({0.5}, 4));
  write_wav(scratch / "real/a.wav", clicks({1.5, 2.5, 5.5}, 6));
  const Evaluation result = evaluate({scratch / "made", scratch / "real"});
  EXPECT_EQ(result.scores.at("beats_coverage").estimate.value, 1.5);
  EXPECT_EQ(result.scores.at("beats_hit").estimate.value, 0.5);
  EXPECT_THAT(result.left_out,
              testing::ElementsAre(testing::FieldsAre(HasSubstr("b.wav"), HasSubstr("like name"))));
}

TEST(ScoringEmbeddings, ComeAsRowsOrAsAFileForEachClip) {
  const Scratch scratch;
  std::filesystem::create_directory(scratch / "each");
  write_npy(scratch / "rows.npy", {{2, 2}, {1, 0, 3, 0}});
  write_npy(scratch / "each/a.npy", {{2}, {1, 1}});
  write_npy(scratch / "each/b.npy", {{1, 2}, {3, 1}});
  write_npy(scratch / "wide.npy", {{1, 3}, {1, 2, 3}});
  write_npy(scratch / "hole.npy", {{2, 2}, {1, 0, NAN, 0}});
  const VectorFiles pair = {scratch / "rows.npy", scratch / "each"};
  const Evaluation result = evaluate({.frechet = pair, .kl = pair, .cosine = pair});
  EXPECT_NEAR(result.scores.at("frechet").estimate.value, 1, 1e-9);
  EXPECT_NEAR(result.scores.at("cosine").estimate.value, (1 / std::sqrt(2) + 3 / std::sqrt(10)) / 2, 1e-9);
  EXPECT_THAT(result.method, testing::Contains(HasSubstr("read as logits")));
  EXPECT_THAT(error_of([&] {
                evaluate({.cosine = VectorFiles{pair[0], scratch / "wide.npy"}});
              }),
              says("2 x 2", "wide.npy is 1 x 3"));
  EXPECT_THAT(error_of([&] {
                evaluate({.kl = VectorFiles{pair[0], scratch / "hole.npy"}});
              }),
              says("hole.npy", "row 1"));
}

}  // namespace terpsi::test
