#pragma once

#include "arguments.hpp"
#include "terpsi/audio/rhythm.hpp"
#include "terpsi/base/files.hpp"
#include "terpsi/evaluation/evaluate.hpp"
#include "terpsi/formats/character.hpp"
#include "terpsi/formats/motion_file.hpp"
#include "terpsi/render/output.hpp"

namespace terpsi::cli {

/// Prints a line on standard error.
void tell(std::string_view line);

/// Runs `command`, prints any failure, and returns the exit status.
int exit_status_of(int (*command)(int, char**), int argc, char** argv);

RhythmHints hints_from(const TempoArguments& tempo);

/// Throws unless `file` has this extension and could be written.
void require_extension(const Path& file, std::string_view extension);

/// Throws if one cannot be written, or would replace one of `inputs`.
std::vector<Path> checked_outputs(const std::vector<std::string>& outputs, const std::vector<Path>& inputs);

/// Writes each file, and prints its name.
void write_all(const std::vector<Path>& outputs, const Performance& performance);

/// Reads a motion that is to be changed, and puts it on the floor if it needs that.
Motion motion_to_change(const std::string& file, const std::string& animation, const std::string& bone_map,
                        bool has_character);

/// Reads a motion as ReadOptions says, and tells what had to be guessed.
MotionFile motion_from(const std::string& file, const std::string& animation, const std::string& bone_map,
                       std::optional<double> key_fps);

/// Reads the character, if there is one, and checks that no output would replace it.
std::optional<RiggedCharacter> character_from(const CharacterArguments& arguments,
                                              const std::vector<Path>& outputs);

/// Checks the outputs, and gives the request without its models.
EvaluationRequest request_from(const EvalCall& call);
bool needs_models(const EvalCall& call);
int run_evaluation(const EvalCall& call, const EvaluationRequest& request);

/// The commands that need no model. Each returns its exit status.
int run(const AlignCall& call);
int run(const AnalyzeCall& call);
int run(const ConvertCall& call);
int run(const BonesCall& call);
int run(const PrepareCall& call);
int run(const DemoCall& call);
int run(const CompletionCall& call);
inline int run(const Exit& call) {
  return call.status;
}

}  // namespace terpsi::cli
