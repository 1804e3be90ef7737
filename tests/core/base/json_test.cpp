#include "core/base/json.hpp"

#include "tests/support/support.hpp"

namespace terpsi::test {

TEST(Json, PythonsNanIsNullButTextStaysText) {
  EXPECT_EQ(parse_json(R"([NaN, /* " */ -Infinity, "a \" NaN", // "
                           Infinity])")
                .dump(),
            R"([null,null,"a \" NaN",null])");
}

TEST(Json, OnlyRealBracketsCountAsNesting) {
  const auto nested = [](std::size_t depth) {
    return std::string(depth, '[') + "1" + std::string(depth, ']');
  };
  EXPECT_TRUE(parse_json(nested(256)).is_array());
  EXPECT_TRUE(parse_json(fmt::format("/*{0}*/ \"{0}\"", nested(300))).is_string());
  for (const char* before : {"", "// \"\r", "/*/ \" */"})
    EXPECT_THAT(error_of([&] { parse_json(before + nested(300)); }), HasSubstr("nests deeper than 256"));
}

}  // namespace terpsi::test
