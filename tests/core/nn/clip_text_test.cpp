#include "core/nn/clip_text.hpp"

#include "core/base/text.hpp"
#include "tests/support/support.hpp"

namespace terpsi::test {

class ClipTower : public testing::Test {
 protected:
  /// A copy of one of the fixture's folders.
  [[nodiscard]] Path copy_of(const Path& name) const {
    std::filesystem::remove_all(scratch / name);
    std::filesystem::copy(fixture / name, scratch / name);
    return scratch / name;
  }

  Path fixture = source_folder() / "tests/fixtures/clip";
  Json expected = parse_json(read_file(fixture / "expected.json"));
  Scratch scratch;
};

TEST_F(ClipTower, MatchesTransformersFromEitherKindOfFolder) {
  const std::vector<std::string> texts = expected["texts"];
  const nn::Tensor states = nn::to_tensor(json_rows(expected["states"]));
  const Index count = states.size(0);
  for (const char* folder : {"whole", "tower"}) {
    const nn::ClipText clip(fixture / folder);
    for (std::size_t index = 0; index < texts.size(); ++index)
      EXPECT_EQ(Json(clip.tokenizer().encode(texts[index], clip.length())), expected["numbers"][index])
          << texts[index];
    const auto found = clip.encode({texts.begin(), texts.begin() + count});
    const auto miss = (found.states.flatten(1) - states).abs().max().item<double>();
    RecordProperty(folder, fmt::format("{:.1e}", miss));
    EXPECT_LT(miss, 1e-4);
    EXPECT_TRUE(found.states.index({torch::arange(count), found.ends})
                    .allclose(nn::to_tensor(json_rows(expected["pooled"])), 0, 1e-4));
  }
}

TEST_F(ClipTower, NamesWhatIsWrongWithAFolder) {
  const auto with = [&](const Path& file, const std::string& bytes) {
    const Path folder = copy_of(file.parent_path());
    write_file(scratch / file, bytes);
    return error_of([&] { return nn::ClipText(folder); });
  };
  EXPECT_THAT(error_of([&] { return nn::ClipText(scratch / "absent"); }),
              says("absent", "openai/clip-vit-base-patch32"));
  EXPECT_THAT(with("tower/model.safetensors", "version https://git-lfs"),
              says("model.safetensors", "git lfs pull"));
  EXPECT_THAT(with("whole/pytorch_model.bin", read_file(fixture / "whole/pytorch_model.bin").substr(0, 9000)),
              says("pytorch_model.bin", "cut short"));
  EXPECT_THAT(with("whole/config.json", "{}"), says("token_embedding", "49408 x 512"));
  EXPECT_THAT(with("whole/config.json", R"({"model_type": "t5"})"), says("config.json", "'t5', not CLIP"));
  EXPECT_THAT(with("whole/merges.txt", "a b c"), says("merges.txt", "'a b c'"));
}

TEST_F(ClipTower, AStateDictIsDataAndStaysWithinItsValues) {
  const auto with = [&](std::string_view old_bytes, std::string_view new_bytes) {
    const Path folder = copy_of("whole");
    EXPECT_EQ(
        scratch.python(fmt::format(R"(import zipfile
old = zipfile.ZipFile('{}')
with zipfile.ZipFile('whole/pytorch_model.bin', 'w') as new:
    for name in old.namelist():
        new.writestr(name, old.read(name).replace(b'{}', b'{}') if name.endswith('.pkl') else old.read(name)))",
                                   (fixture / "whole/pytorch_model.bin").string(), old_bytes, new_bytes)),
        0);
    return error_of([&] { return nn::ClipText(folder); });
  };
  EXPECT_THAT(with(R"(torch._utils\n_rebuild_tensor_v2)", R"(math\nsqrt)"),
              HasSubstr("would call math.sqrt"));
  EXPECT_THAT(with("FloatStorage", "DoubleStorage"), HasSubstr("larger than its values"));
}

}  // namespace terpsi::test
