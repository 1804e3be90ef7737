#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include "tests/apps/cli/command.hpp"

namespace terpsi::test {

class Processes : public Command {
 protected:
  Processes() { write_corpus(scratch / "corpus", captioned_corpus()); }

  static int free_port() {
    const int descriptor = ::socket(AF_INET, SOCK_STREAM, 0);
    sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof(address);
    EXPECT_EQ(::bind(descriptor, reinterpret_cast<sockaddr*>(&address), size), 0);
    ::getsockname(descriptor, reinterpret_cast<sockaddr*>(&address), &size);
    ::close(descriptor);
    return ntohs(address.sin_port);
  }

  /// Starts two, runs the shell's `meanwhile`, and gives their statuses. $a and $b are their process numbers.
  [[nodiscard]] std::string pair(std::string_view arguments, std::string_view meanwhile = ":") const {
    static_cast<void>(scratch.shell(fmt::format(
        "{{ export WORLD_SIZE=2 MASTER_ADDR=127.0.0.1 MASTER_PORT={0}; RANK=0 {1} {2} >out 2>err & a=$!; "
        "RANK=1 {1} {2} >out1 2>err1 & b=$!; {3}; wait $a; a=$?; wait $b; echo $a $? >statuses; }} 2>shell",
        free_port(), program(), arguments, meanwhile)));
    return printed("statuses");
  }

  [[nodiscard]] float largest_difference(const Path& one, const Path& other) const {
    const auto arrays_of = [&](const Path& run) {
      return read_archive(scratch / run / "checkpoint.safetensors", {"checkpoint", 5}).arrays;
    };
    const auto others = arrays_of(other);
    float largest = 0;
    for (const auto& [name, array] : arrays_of(one))
      largest = std::max(largest, (array.matrix() - others.at(name).matrix()).cwiseAbs().maxCoeff());
    return largest;
  }

  static constexpr std::string_view kTrain = "train tm2d --corpus corpus --config tiny.json --threads 1";
};

TEST_F(Processes, TwoGiveTheWeightsAndCodebooksOfOneWithBothBatches) {
  static_cast<void>(scratch.file("tiny.json", kTinyConfig));
  ASSERT_EQ(pair(fmt::format("{} -o two", kTrain)), "0 0\n") << printed("err") << printed("err1");
  EXPECT_EQ(printed("out") + printed("out1"), "two/model.safetensors\n");
  ASSERT_EQ(terpsi(fmt::format("{} --batches 2 -o doubled", kTrain)), 0);
  ASSERT_EQ(terpsi(fmt::format("{} -o single", kTrain)), 0);
  EXPECT_LT(largest_difference("two", "doubled"), 1e-5F);
  EXPECT_GT(largest_difference("two", "single"), 1e-2F);
}

TEST_F(Processes, KillingOneStopsTheOtherAndTheRunGoesOnAsIfUnbroken) {
  Json config = tiny_config();
  config["prior"]["schedule"]["steps"] = 150;
  static_cast<void>(scratch.file("tiny.json", config.dump()));
  const auto killing = [](std::string_view run, std::string_view process) {
    return fmt::format("while [ ! -f {}/losses.csv ] && kill -0 $a; do sleep 0.01; done; kill -KILL {}", run,
                       process);
  };
  ASSERT_EQ(pair(fmt::format("{} -o run", kTrain), killing("run", "$b")), "1 137\n");
  EXPECT_THAT(printed("err"), says("another of the 2 processes has stopped", "--resume"));
  ASSERT_EQ(pair(fmt::format("{} -o run --resume", kTrain)), "0 0\n") << printed("err");

  ASSERT_EQ(pair(fmt::format("{} -o other", kTrain), killing("other", "$a")), "137 1\n");
  EXPECT_THAT(printed("err1"), says("another of the 2 processes has stopped", "--resume"));
  ASSERT_EQ(terpsi(fmt::format("{} -o other --resume", kTrain)), 0) << printed("err");
  EXPECT_LT(largest_difference("run", "other"), 1e-5F);
}

TEST_F(Processes, MustAgreeAndBeToldTheirPlaces) {
  static_cast<void>(scratch.file("tiny.json", kTinyConfig));
  EXPECT_EQ(pair(fmt::format("{} -o run --seed 1$a", kTrain)), "1 1\n");
  EXPECT_THAT(printed("err"), HasSubstr("differ in their corpus, settings, seed"));
  EXPECT_EQ(pair(fmt::format("{} -o run --batches 3", kTrain)), "1 1\n");
  EXPECT_THAT(printed("err"), HasSubstr("cannot share evenly"));
  EXPECT_EQ(scratch.shell(fmt::format("WORLD_SIZE=2 RANK=2 {} {} -o run 2>err", program(), kTrain)), 1);
  EXPECT_THAT(printed("err"), says("RANK", "from 0 to 1"));
}

TEST_F(Processes, AnEstimateWritesNothing) {
  static_cast<void>(scratch.file("tiny.json", kTinyConfig));
  ASSERT_EQ(terpsi(fmt::format("{} -o run --estimate", kTrain)), 0);
  EXPECT_THAT(printed("out"), says("tokenizer", "prior"));
  EXPECT_FALSE(std::filesystem::exists(scratch / "run"));
}

TEST_F(Command, ADeviceThatIsNotThereIsNamed) {
  EXPECT_EQ(terpsi("dance song.opus --device gpu"), 2);
  EXPECT_EQ(terpsi("dance song.opus --device cuda:99"), 1);
  EXPECT_THAT(printed("err"), HasSubstr("the device 'cuda:99' cannot be used"));
}

}  // namespace terpsi::test
