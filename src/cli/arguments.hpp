#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace terpsi::cli {

struct TempoArguments {
  std::optional<double> bpm;
  std::string beats_file;
};

struct DanceCall {
  std::string song;
  std::vector<std::string> outputs;
  std::string model, style;
  std::uint64_t seed = 0;
  TempoArguments tempo;
  double start = 0;
  std::optional<double> duration;
  double fps = 30;
  bool raw = false;
  std::optional<double> temperature;
  std::optional<int> top_k;
};

struct AnalyzeCall {
  std::string song;
  bool json = false;
  std::string features, output;
  TempoArguments tempo;
};

struct ConvertCall {
  std::string input, output;
  std::string layout;
  std::optional<double> fps;
  bool stage = false;
};

struct PrepareCall {
  std::vector<std::string> folders;
  std::string output;
  std::string clock = "beats";
  std::optional<int> rate;
};

struct TrainCall {
  std::string model, corpus, output;
  std::string preset = "small";
  std::string config, init, from_stage;
  std::uint64_t seed = 0;
  bool resume = false;
  bool overfit = false;
  int threads = 0;
};

struct ModelsCall {};

struct DemoCall {
  std::string output;
};

/// The command line asked for help, or was wrong; either has been printed.
struct Exit {
  int status;
};

using Call =
    std::variant<Exit, DanceCall, AnalyzeCall, ConvertCall, PrepareCall, TrainCall, ModelsCall, DemoCall>;

Call parse_arguments(int argc, const char* const* argv);

}  // namespace terpsi::cli
