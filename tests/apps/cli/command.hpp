#pragma once

#include "tests/support/tiny_model.hpp"

namespace terpsi::test {

class Command : public testing::Test {
 protected:
  Command() { std::filesystem::copy_file(source_folder() / "demo/song.opus", scratch / "song.opus"); }

  static std::string program() { return fmt::format("'{}'", (program_folder() / "terpsi").string()); }
  [[nodiscard]] int terpsi(std::string_view arguments) const {
    return scratch.shell(fmt::format("{} {} >out 2>err", program(), arguments));
  }
  [[nodiscard]] std::string printed(const Path& stream) const {
    return std::filesystem::is_empty(scratch / stream) ? "" : read_file(scratch / stream);
  }

  Scratch scratch;
};

}  // namespace terpsi::test
