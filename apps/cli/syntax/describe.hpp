#pragma once

#include <CLI/CLI.hpp>

#include "apps/cli/arguments.hpp"

/// Each gives `command` its options and its example. They fill in `call`.
namespace terpsi::cli {

void describe(CLI::App& command, DanceCall& call);
void describe(CLI::App& command, MotionCall& call);
void describe(CLI::App& command, EditCall& call);
void describe(CLI::App& command, MusicCall& call);
void describe(CLI::App& command, CaptionCall& call);
void describe(CLI::App& command, AlignCall& call);
void describe(CLI::App& command, AnalyzeCall& call);
void describe(CLI::App& command, ConvertCall& call);
void describe(CLI::App& command, BonesCall& call);
void describe(CLI::App& command, ModelsCall& call);
void describe(CLI::App& command, DemoCall& call);
void describe(CLI::App& command, StudioCall& call);
void describe(CLI::App& command, CompletionCall& call);
void describe(CLI::App& command, EvalCall& call);
void describe(CLI::App& command, ReconstructCall& call);
void describe(CLI::App& command, PrepareCall& call);
void describe(CLI::App& command, TrainCall& call);

}  // namespace terpsi::cli
