#include "core/base/archive.hpp"
#include "core/base/npy.hpp"
#include "core/base/pickle.hpp"
#include "tests/support/support.hpp"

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
                decode_array("1234", "<f4", {Index{1} << 40, Index{1} << 40});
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
import collections
class Call:
    def __reduce__(self): return (open, ('was_run', 'w'))
array = np.arange(12).reshape(2, 3, 2)
for protocol in range(2, 6):
    content = {'c': array.astype('<f4'), 'f': array.astype('>f8', order='F'), 'n': np.float32(2.5), 'i': -2**40,
               'text': 'x', 'set': {1}, 'none': np.zeros(0, 'U1')}
    pickle.dump(collections.OrderedDict(content) if protocol == 3 else content, open(f'{protocol}.pkl', 'wb'), protocol)
    pickle.dump({'unused': Call(), 'c': array}, open(f'call{protocol}.pkl', 'wb'), protocol)
# NumPy 2 has moved its functions.
moved = open('2.pkl', 'rb').read().replace(b'numpy.core', b'numpy._core')
open('2.pkl', 'wb').write(moved))"),
            0);
  for (int protocol = 2; protocol <= 5; ++protocol) {
    const auto arrays = read_pickled_arrays(scratch / fmt::format("{}.pkl", protocol));
    EXPECT_EQ(arrays.size(), 4);
    expect_counting_array(arrays.at("c"));
    expect_counting_array(arrays.at("f"));
    EXPECT_EQ(arrays.at("n").values[0], 2.5F);
    EXPECT_EQ(arrays.at("i").values[0], -0x1p40F);
    EXPECT_THAT(error_of([&] { read_pickled_arrays(scratch / fmt::format("call{}.pkl", protocol)); }),
                says("would call", "io.open"));
  }
  EXPECT_FALSE(std::filesystem::exists(scratch / "was_run"));

  const std::string whole = read_file(scratch / "4.pkl");
  for (std::size_t length = 1; length < whole.size(); length += 7) {
    EXPECT_THAT(error_of([&] { read_pickled_arrays(scratch.file("cut.pkl", whole.substr(0, length))); }),
                says("cut.pkl", "cut short"));
  }
}

TEST(Npz, AndPicklesAgreeWithNumPyBothWays) {
  const Scratch scratch;
  const std::map<std::string, Array> ours = {{"row", {{1, 2}, {1.5F, -200}}}, {"one", {{}, {30}}}};
  write_npz(scratch / "ours.npz", ours, {{"word", "male"}});
  write_pickled_arrays(scratch / "ours.pkl", ours);
  ASSERT_EQ(scratch.python(R"(
for ours in (np.load('ours.npz'), pickle.load(open('ours.pkl', 'rb'))):
    assert ours['row'].tolist() == [[1.5, -200]] and ours['one'].shape == () and ours['one'] == 30
assert np.load('ours.npz')['word'] == 'male'
array = np.arange(12).reshape(2, 3, 2)
for name, save in (('stored', np.savez), ('packed', np.savez_compressed)):
    save(name, half=array.astype('>f2', order='F'), short=array.astype('u2'), word='x', things=np.array([{}]))
packed = open('packed.npz', 'rb').read()
at = packed.index(b'PK\1\2') + 24
open('boast.npz', 'wb').write(packed[:at] + b'\0\0\0\xf0' + packed[at + 4:]))"),
            0);
  for (const char* name : {"stored.npz", "packed.npz"}) {
    const auto arrays = read_npz(scratch / name);
    EXPECT_EQ(arrays.size(), 2);
    for (const auto& [key, array] : arrays) expect_counting_array(array);
  }
  EXPECT_THAT(error_of([&] { read_npz(scratch / "boast.npz"); }), says("boast.npz", "2 GiB"));
  EXPECT_THAT(error_of([&] { read_npz(scratch / "ours.pkl"); }), says("ours.pkl", "not a NumPy .npz"));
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
