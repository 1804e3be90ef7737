#include "support/support.hpp"
#include "terpsi/base/archive.hpp"
#include "terpsi/base/npy.hpp"
#include "terpsi/base/pickle.hpp"

namespace terpsi::test {

void expect_counting_array(const Array& array) {
  EXPECT_EQ(array.shape, (Shape{2, 3, 2}));
  EXPECT_THAT(array.values, testing::ElementsAre(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11));
}

TEST(Npy, ReadsWhatNumPyWritesAndTheReverse) {
  const Scratch scratch;
  write_npy(scratch / "ours.npy", {{3}, {1.5F, -2, 0}});
  ASSERT_EQ(scratch.python(R"(
assert np.load('ours.npy').tolist() == [1.5, -2, 0]
for index, (kind, order) in enumerate([('<f4', 'C'), ('>f8', 'F'), ('<f2', 'F'), ('<i8', 'C')]):
    np.save(f'{index}.npy', np.arange(12).reshape(2, 3, 2).astype(kind, order=order)))"),
            0);
  for (int index = 0; index < 4; ++index)
    expect_counting_array(read_npy(scratch / fmt::format("{}.npy", index)));
}

TEST(Npy, AClaimedSizeIsNotBelieved) {
  EXPECT_THAT(error_of([] {
                decode_array("1234", "<f4", {1L << 40, 1L << 40});
              }),
              HasSubstr("impossible shape"));
  EXPECT_THAT(error_of([] {
                decode_array("1234", "<f4", {1000, 1000});
              }),
              HasSubstr("needs 4000000 bytes but has 4"));
}

TEST(Pickle, ReadsEveryProtocolAndRunsNothing) {
  const Scratch scratch;
  ASSERT_EQ(scratch.python(R"(
class Call:
    def __reduce__(self): return (open, ('was_run', 'w'))
array = np.arange(12).reshape(2, 3, 2)
for protocol in range(2, 6):
    content = {'c': array.astype('<f4'), 'f': array.astype('>f8', order='F'), 'n': np.float32(2.5), 'i': -2**40,
               'text': 'x', 'call': Call()}
    pickle.dump(content, open(f'{protocol}.pkl', 'wb'), protocol))"),
            0);
  for (int protocol = 2; protocol <= 5; ++protocol) {
    const auto arrays = read_pickled_arrays(scratch / fmt::format("{}.pkl", protocol));
    EXPECT_EQ(arrays.size(), 4);
    expect_counting_array(arrays.at("c"));
    expect_counting_array(arrays.at("f"));
    EXPECT_EQ(arrays.at("n").values[0], 2.5F);
    EXPECT_EQ(arrays.at("i").values[0], -0x1p40F);
  }
  EXPECT_FALSE(std::filesystem::exists(scratch / "was_run"));

  const std::string whole = read_file(scratch / "4.pkl");
  for (std::size_t length = 1; length < whole.size(); length += 7) {
    EXPECT_THAT(error_of([&] { read_pickled_arrays(scratch.file("cut.pkl", whole.substr(0, length))); }),
                says("cut.pkl", "cut short"));
  }
}

TEST(Archive, KeepsItsContentAndNoticesAnyDamage) {
  const Scratch scratch;
  const Path file = scratch / "a.safetensors";
  write_archive(file, {"model", 2}, {{{"key", "value"}}, {{"w", {{2}, {0.5F, -3}}}}}, Precision::kHalf);
  const Archive archive = read_archive(file, {"model", 2});
  EXPECT_EQ(archive.description["key"], "value");
  EXPECT_THAT(archive.array("w").values, testing::ElementsAre(0.5F, -3));

  EXPECT_THAT(error_of([&] { read_archive(file, {"model", 1}); }), says("version 2", "update terpsi"));
  EXPECT_THAT(error_of([&] {
                read_archive(file, {"corpus", 2});
              }),
              HasSubstr("is a terpsi model, not a corpus"));
  const std::string whole = read_file(file);
  for (std::size_t at = 0; at < whole.size(); ++at) {
    std::string changed = whole;
    changed[at] ^= 0x40;
    const Path damaged = scratch.file("damaged", changed);
    EXPECT_THAT(error_of([&] {
                  static_cast<void>(read_archive(damaged, {"model", 2}).array("w"));
                }),
                testing::Ne("(no error)"))
        << at;
  }
}

}  // namespace terpsi::test
