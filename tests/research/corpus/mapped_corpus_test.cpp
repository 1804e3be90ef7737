#include "research/corpus/examples.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

TEST(MappedCorpus, HoldsNoMotionYetGivesTheSameExamples) {
  const Scratch scratch;
  write_corpus(scratch / "corpus", captioned_corpus());
  const Corpus read = read_corpus(scratch / "corpus");
  const Corpus mapped = map_corpus(scratch / "corpus");
  EXPECT_TRUE(mapped.clips[0].motion.poses.empty() && mapped.actions[0].motion.poses.empty());
  EXPECT_EQ(mapped.tracks[0].features.size(), 0);
  write_corpus(scratch / "corpus", walking_corpus());  // as `prepare` would, while a run goes on
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    const auto example_of = [&](const Corpus& corpus) {
      Random random(seed);
      return ExampleSampler(corpus, Split::kTraining, {}, true).sample(200, random);
    };
    const Example expected = example_of(read);
    const Example found = example_of(mapped);
    EXPECT_EQ(largest_gap(expected.motion, found.motion), 0);
    EXPECT_TRUE(expected.conditions.music == found.conditions.music);
  }
}

TEST(MappedCorpus, SamplesAsTheWholeClipWouldUpToItsEdges) {
  const Scratch scratch;
  write_corpus(scratch / "corpus", walking_corpus());
  const Clip clip = map_corpus(scratch / "corpus").clips[0];
  for (const double first : {-3.0, 0.4, 17.5, static_cast<double>(clip.frames()) - 4}) {
    const auto positions = steps(first, 0.7, 12);
    EXPECT_LT(largest_gap(clip.sampled(positions), sample_frames(clip.whole(), positions, 32)), 1e-5F);
  }
  EXPECT_THAT(error_of([&] { static_cast<void>(clip.stretch(clip.frames(), 1)); }),
              HasSubstr("are asked of an array"));
}

}  // namespace terpsi::test
