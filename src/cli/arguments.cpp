#include "arguments.hpp"

#include <CLI/CLI.hpp>
#include <charconv>

#include "terpsi/audio/rhythm.hpp"
#include "terpsi/base/text.hpp"

namespace terpsi::cli {
namespace {

constexpr int kWrongCall = 2;
constexpr const char* kSamplingGroup = "Sampling (default: the model's own)";

/// A number between two bounds, with a decimal point or comma.
CLI::Validator number_between(double low, double high) {
  return {[=](std::string& text) {
            const auto value = parse_number(text);
            if (!value || *value < low || *value > high)
              return fmt::format("'{}' is not a number from {} to {}", excerpt(text), low, high);
            text = fmt::format("{}", *value);
            return std::string();
          },
          ""};
}

CLI::Validator time_from(double earliest) {
  return {[=](std::string& text) {
            const auto seconds = parse_time(text);
            if (!seconds) return fmt::format("'{}' is not a time such as 6, 6.5 or 1:06.5", excerpt(text));
            if (*seconds < earliest) return fmt::format("must be at least {} s", earliest);
            text = fmt::format("{}", *seconds);
            return std::string();
          },
          ""};
}

CLI::Validator built_in_features() {
  return CLI::IsMember({"fact35", "bailando438", "tm2d438", "danceanyway"});
}

CLI::Option* add_seed(CLI::App& command, std::uint64_t& seed) {
  return command
      .add_option_function<std::string>(
          "--seed",
          [&seed](const std::string& text) {
            const char* end = text.data() + text.size();
            const auto result = std::from_chars(text.data(), end, seed);
            if (result.ec != std::errc() || result.ptr != end)
              throw CLI::ValidationError("--seed", "must be a whole number, 0 or more");
          },
          "The same seed gives the same result (default 0)")
      ->type_name("N");
}

void add_start(CLI::App& command, double& start, const std::string& help) {
  command.add_option("--start", start, help)->transform(time_from(0))->type_name("TIME");
}

void add_duration(CLI::App& command, std::optional<double>& duration, const std::string& help) {
  command.add_option("--duration", duration, help)->transform(time_from(0.01))->type_name("TIME");
}

CLI::Option* add_motion_outputs(CLI::App& command, std::vector<std::string>& outputs) {
  return command
      .add_option("-o,--output", outputs, ".glb, .fbx, .bvh, .npz, .pkl, .npy, .mp4 or .png; may be repeated")
      ->allow_extra_args(false)
      ->type_name("FILE");
}

void add_tempo(CLI::App& command, TempoArguments& tempo) {
  auto* bpm = command.add_option("--bpm", tempo.bpm, "A steady tempo, in place of the tracked one")
                  ->transform(number_between(kSlowestBpm, kFastestBpm))
                  ->type_name("N");
  command
      .add_option("--beats", tempo.beats_file,
                  "Beat times in seconds, one a line, in place of the tracked ones")
      ->type_name("FILE")
      ->excludes(bpm);
}

/// Returns the option for the bone map.
CLI::Option* add_character(CLI::App& command, CharacterArguments& character) {
  command
      .add_option("--character", character.file,
                  "Your own, in place of the mannequin: .glb, .gltf, .vrm or .fbx")
      ->type_name("FILE");
  return command
      .add_option("--bone-map", character.bone_map, "Overrules the bones that 'terpsi bones' finds")
      ->type_name("FILE");
}

void add_input_choices(CLI::App& command, std::string& animation, std::string& bone_map) {
  command.add_option("--animation", animation, "Which to read, where a .glb or .fbx holds several")
      ->type_name("NAME");
  command.add_option("--input-bone-map", bone_map, "Overrules the bones found in the input")
      ->type_name("FILE");
}

void add_sampling(CLI::App& command, GenerateArguments& call) {
  const auto add = [&](const std::string& name, auto& value, double low, double high,
                       const std::string& help) {
    command.add_option(name, value, help)
        ->transform(number_between(low, high))
        ->type_name("N")
        ->group(kSamplingGroup);
  };
  add("--temperature", call.temperature, 0.01, 10, "Higher is more varied and less tidy");
  add("--guidance", call.guidance, 0, 100, "How much the effect of words is exaggerated");
  add("--top-k", call.top_k, 1, 99999, "tm2d, unimumo: sample among this many likeliest tokens");
  add("--steps", call.steps, 1, 10000, "mcm: diffusion steps; fewer are faster");
  add("--eta", call.eta, 0, 1, "mcm: the noise added at each step, from 0 for DDIM to 1 for DDPM");
}

/// Returns the option for the outputs.
CLI::Option* add_generation(CLI::App& command, GenerateArguments& call, const std::string& default_duration) {
  auto* outputs = add_motion_outputs(command, call.outputs);
  add_character(command, call.character)->needs("--character");
  command.add_option("--model", call.model, "A shipped model's name, or a model file")
      ->type_name("NAME|FILE");
  add_seed(command, call.seed);
  add_duration(command, call.duration, "How long it lasts (default: " + default_duration + ")");
  command.add_option("--fps", call.fps, "Frames per second (default 30)")
      ->transform(number_between(1, 240))
      ->type_name("N");
  command.add_flag("--raw", call.raw, "The model's own output: no foot lock, floor or stage");
  command
      .add_option("--features", call.features,
                  "The sound's precomputed features, for a model trained on such")
      ->type_name("FILE.npy");
  add_sampling(command, call);
  return outputs;
}

void add_prompts(CLI::App& command, DanceCall& call) {
  const auto parse = [&call](const std::vector<std::string>& typed) {
    try {
      for (const std::string& prompt : typed) call.prompts.push_back(parse_prompt(prompt));
    } catch (const Error& error) {
      throw CLI::ValidationError("--prompt", error.what());
    }
  };
  command
      .add_option_function<std::vector<std::string>>(
          "--prompt", parse, "What to do between two times of the song; may be repeated")
      ->allow_extra_args(false)
      ->type_name("\"FROM-TO: TEXT\"");
  command
      .add_option("--prompt-strength", call.prompt_strength,
                  "The words' weight against the music (default 0.8)")
      ->transform(number_between(0, 1))
      ->type_name("N");
  command
      .add_option("--fusion", call.fusion, "How prompts join the dance: late (default), or a slerp splice")
      ->check(CLI::IsMember({"late", "slerp"}));
}

void describe(CLI::App& command, DanceCall& call) {
  command.add_option("SONG", call.song, "Any audio or video file")->required();
  auto* outputs = add_generation(command, call, "to the song's end");
  outputs->description(outputs->get_description() + " (default: SONG's name + .dance.glb)");
  command
      .add_option("--style", call.style,
                  "One that 'terpsi models' lists (default: street styles that suit the tempo)")
      ->type_name("NAME");
  add_prompts(command, call);
  auto* seed = command
                   .add_option("--seed-motion", call.seed_motion,
                               "fact, danceanyway: the motion to open with (default: one by tm2d)")
                   ->type_name("FILE");
  add_input_choices(command, call.animation, call.input_bone_map);
  for (const char* option : {"--animation", "--input-bone-map"}) command.get_option(option)->needs(seed);
  command
      .add_option("--frames-per-step", call.frames_per_step,
                  "fact: how many of its predicted frames are kept; more are faster")
      ->transform(number_between(1, 2048))
      ->type_name("N")
      ->group(kSamplingGroup);
  add_tempo(command, call.tempo);
  add_start(command, call.start, "Where in the song to start: 6, 6.5 or 1:06.5");
  command.footer(
      "Example: terpsi dance song.mp3 --prompt \"6-9: spin with arms out\" -o dance.glb -o dance.mp4");
}

void describe(CLI::App& command, MotionCall& call) {
  command.add_option("TEXT", call.text, "What to do; 'terpsi models' lists the actions")->required();
  add_generation(command, call, "4 s for each action, or the speech's length")->required();
  command.get_option("--features")
      ->needs(
          command
              .add_option("--speech", call.speech, "A voice to gesture to; needs a model trained on speech")
              ->type_name("FILE"));
  command.footer("Example: terpsi motion \"a person does a cartwheel\" -o cartwheel.glb");
}

void add_edit_range(CLI::App& command, EditCall& call) {
  const auto parse = [&call](const std::string& typed) {
    try {
      call.range = parse_range(typed);
    } catch (const Error& error) {
      throw CLI::ValidationError("--redo", error.what());
    }
  };
  auto* redo = command.add_option_function<std::string>("--redo", parse, "The times to make anew")
                   ->type_name("FROM-TO");
  auto* next =
      command
          .add_option("--into", call.next, "In place of --redo: go on from MOTION into this motion or pose")
          ->type_name("FILE")
          ->excludes(redo);
  command.get_option("--duration")->description("Of the new motion before --into (default 2 s)")->needs(next);
  command.add_option("--keep", call.keep, "Leave this half of the body as it is, with the root")
      ->transform(CLI::IsMember({"upper", "lower"}, CLI::ignore_case))
      ->excludes(next);
  command.parse_complete_callback([redo, next] {
    if (redo->empty() && next->empty()) throw CLI::RequiredError("--redo");
  });
}

void describe(CLI::App& command, EditCall& call) {
  command.add_option("MOTION", call.input, "Any motion that 'convert' reads")->required();
  add_generation(command, call, "")->required();
  command.remove_option(command.get_option("--fps"));
  add_edit_range(command, call);
  command.add_option("--text", call.text, "What to do there (default: go on in the motion's own way)")
      ->type_name("TEXT");
  command.add_option("--style", call.style, "One that 'terpsi models' lists")->type_name("NAME");
  auto* music = command
                    .add_option("--music", call.music,
                                "What it is danced to (default: the beat is guessed from the motion)")
                    ->type_name("SONG");
  command.get_option("--features")->needs(music);
  add_start(command, call.start, "Where in the song the motion starts");
  add_tempo(command, call.tempo);
  add_input_choices(command, call.animation, call.input_bone_map);
  command.footer("Example: terpsi edit dance.bvh --redo 8-12 --music song.mp3 --text \"kick\" -o better.bvh");
}

void describe(CLI::App& command, MusicCall& call) {
  auto* outputs = add_generation(command, call, "10 s, or the motion's length")->required();
  outputs->description("The sound as .wav, .flac, .mp3, .ogg, .opus or .m4a, and the dance as " +
                       outputs->get_description());
  command.remove_option(command.get_option("--features"));
  for (const char* unused : {"--steps", "--eta"}) command.remove_option(command.get_option(unused));
  command
      .add_option("--text", call.text,
                  "What the music is like; 'terpsi models unimumo --words' lists the words")
      ->type_name("TEXT");
  auto* motion =
      command.add_option("--motion", call.motion, "A dance to make the music for")->type_name("FILE");
  command.add_option("--motion-text", call.motion_text, "What the dancer does")->type_name("TEXT");
  command.add_option("--style", call.style, "Of the dance: one that 'terpsi models' lists")
      ->type_name("NAME")
      ->excludes(motion);
  command.add_option("--bpm", call.bpm, "The tempo (default: the motion's, or else one that suits the text)")
      ->transform(number_between(kSlowestBpm, kFastestBpm))
      ->type_name("N");
  add_input_choices(command, call.animation, call.input_bone_map);
  for (const char* option : {"--animation", "--input-bone-map"}) command.get_option(option)->needs(motion);
  command
      .add_option("--through-codec", call.through_codec,
                  "In place of new music: this song as the model hears it")
      ->type_name("SONG")
      ->excludes("--text", "--motion", "--motion-text", "--style");
  command.footer("Example: terpsi music --text \"fast funk with drums\" -o funk.wav -o funk.mp4");
}

void describe(CLI::App& command, CaptionCall& call) {
  command.add_option("FILE", call.file, "Any motion that 'convert' reads, or any audio or video file")
      ->required();
  command.add_option("--model", call.model, "A model file (default: the shipped unimumo)")
      ->type_name("NAME|FILE");
  add_start(command, call.start, "Describe it from this time on");
  add_duration(command, call.duration, "Describe only so much of it");
  add_input_choices(command, call.animation, call.input_bone_map);
  command.footer("Example: terpsi caption take.bvh --start 4 --duration 3");
}

void describe(CLI::App& command, AlignCall& call) {
  command.add_option("MOTION", call.motion, "Any motion that 'convert' reads")->required();
  command.add_option("SONG", call.song, "Any audio or video file")->required();
  add_motion_outputs(command, call.outputs)->required();
  add_character(command, call.character)->needs("--character");
  add_start(command, call.start, "Where in the song the motion starts");
  add_duration(command, call.duration, "Keep no more than this");
  command
      .add_option("--accent", call.accent,
                  "How much it hurries into each beat and lingers after it (default 0.2)")
      ->transform(number_between(0, 0.5))
      ->type_name("N");
  command.add_flag("--loop", call.loop, "Repeat the motion to the end of the song");
  command.add_option("--fps", call.fps, "Frames per second (default: the motion's)")
      ->transform(number_between(1, 240))
      ->type_name("N");
  command.add_flag("--json", call.json,
                   "Print how well it kept time before and after, in place of the files' names");
  add_tempo(command, call.tempo);
  add_input_choices(command, call.animation, call.input_bone_map);
  command.footer("Example: terpsi align salsa.bvh song.mp3 --loop -o in_time.bvh -o in_time.mp4");
}

void describe(CLI::App& command, AnalyzeCall& call) {
  command.add_option("SONG", call.song, "Any audio or video file")->required();
  command.add_flag("--json", call.json, "Print duration, bpm, beats and downbeats as JSON");
  auto* features =
      command.add_option("--features", call.features, "The feature set to write")->check(built_in_features());
  command.add_option("-o,--output", call.output, "Where the features go")
      ->type_name("FILE.npy")
      ->needs(features);
  features->needs("-o");
  add_tempo(command, call.tempo);
}

void describe(CLI::App& command, ConvertCall& call) {
  command
      .add_option("IN", call.input,
                  "BVH, glTF, FBX, a file of AMASS, AIST++, EDGE, Bailando or FACT, or a .npy array")
      ->required();
  command.add_option("OUT", call.output, ".glb, .fbx, .bvh, .npz, .pkl, .npy, .mp4 or .png")->required();
  command
      .add_option("--layout", call.layout,
                  "Of a .npy output (default joints: frames x 24 x 3, in metres) or a .pkl (default aist)")
      ->check(CLI::IsMember({"joints", "hml263", "tm2d287", "aist", "edge"}));
  add_character(command, call.character)
      ->description("Overrules the bones found in the character, or else in IN");
  add_input_choices(command, call.animation, call.input_bone_map);
  command.add_option("--fps", call.fps, "Frames per second (default: the input's)")
      ->transform(number_between(1, 240))
      ->type_name("N");
  command.add_flag("--stage", call.stage,
                   "As 'prepare' imports it: on the floor, facing front, with ankles and travel restored");
}

void describe(CLI::App& command, BonesCall& call) {
  command.add_option("FILE", call.file, "A character, or a BVH file")->required();
  command.add_option("--bone-map", call.bone_map, "Bones that you have chosen")->type_name("FILE");
  command.footer("Example: terpsi bones hero.glb > hero.csv; edit that, and give it as --bone-map");
}

void add_motion_scoring(CLI::App& command, EvalCall& call) {
  const auto add = [&](const std::string& name, auto& value, const std::string& type,
                       const std::string& help) {
    return command.add_option(name, value, help)->type_name(type)->group("Motion");
  };
  add("--music", call.music, "FOLDER",
      "Sounds, features or beat lists, paired by name (default: beside the motions)");
  add("--protocol", call.protocol, "", "Whose way of scoring (default bailando)")
      ->transform(CLI::IsMember({"bailando", "fact", "corrected"}, CLI::ignore_case));
  add("--training", call.training, "CORPUS|FOLDER", "Measure how much is copied from this");
  add("--fps", call.fps, "N", "The frame rate of the .npy clips")->transform(number_between(1, 1000));
  add("--reference-fps", call.reference_fps, "N", "The same for the reference and the training clips")
      ->transform(number_between(1, 1000));
  add("--up", call.up, "", "The clips' up axis (default: found from the body)")
      ->transform(CLI::IsMember({"y", "z"}, CLI::ignore_case));
  add("--start", call.start, "TIME", "Where in the music the clips start")->transform(time_from(0));
  add("--at", call.moments, "TIME", "Take MPD at this moment, not all along; may be repeated")
      ->transform(time_from(0))
      ->allow_extra_args(false);
  auto* predictor = add("--predictor", call.predictor, "FILE", "A motion-predictor that you trained");
  auto* evaluator = add("--evaluator", call.evaluator, "FILE", "A text-evaluator that you trained");
  command.add_flag("--no-models", call.no_models, "Leave out MPD and the text scores")
      ->group("Motion")
      ->excludes(predictor, evaluator, "--at");
  command.add_flag("--held-out", call.held_out, "Of captioned motion, use only the splits val and test")
      ->group("Motion");
}

void describe(CLI::App& command, EvalCall& call) {
  auto* subject =
      command.add_option("FOLDER", call.subject, "Motions, sounds or captions: a folder, or one file");
  command.add_option("--reference", call.reference, "Real ones of the same kind")
      ->type_name("FOLDER")
      ->needs(subject);
  command.add_flag("--json", call.json, "Print JSON in place of the table");
  command.add_option("-o,--output", call.outputs, "A report: .html, .json or .csv; may be repeated")
      ->allow_extra_args(false)
      ->type_name("FILE");
  command.add_flag("--strict", call.strict, "Fail if any file has to be left out");
  add_seed(command, call.seed);
  add_motion_scoring(command, call);
  const auto add_pair = [&](const std::string& name, std::vector<std::string>& paths,
                            const std::string& help) {
    command.add_option(name, paths, help)
        ->expected(2)
        ->allow_extra_args(false)
        ->type_name("NPY")
        ->group("Your own embeddings");
  };
  add_pair("--frechet", call.frechet, "Of generated and of real sound");
  add_pair("--kl", call.kl, "A classifier's outputs for generated and for real sound");
  add_pair("--cosine", call.cosine, "Of sounds and of their texts");
  command.parse_complete_callback([&call] {
    if (call.subject.empty() && call.frechet.empty() && call.kl.empty() && call.cosine.empty())
      throw CLI::RequiredError("FOLDER");
  });
  command.footer("Example: terpsi eval dances/ --reference aist/motions --music songs/ -o report.html");
}

void describe(CLI::App& command, ReconstructCall& call) {
  command
      .add_option("KEYPOINTS", call.keypoints,
                  "An AIST++ .pkl, a .npy, or a folder with OpenPose or COCO JSON for each view")
      ->required();
  command.add_option("--cameras", call.cameras, "As JSON, or AIST++'s mapping.txt; they may be rough")
      ->required()
      ->type_name("FILE");
  add_motion_outputs(command, call.outputs)->required();
  command.add_option("--keypoints-out", call.keypoints_out, "Also write the 3D keypoints")
      ->type_name("FILE.npy|pkl");
  command.add_option("--cameras-out", call.cameras_out, "Also write the refined cameras")
      ->type_name("FILE.json");
  command.add_option("--reprojection", call.reprojection, "Also draw the result over each view's detections")
      ->type_name("FILE.png");
  command.add_option("--fps", call.fps, "The videos' frames per second (default: the file's, or 60)")
      ->transform(number_between(1, 1000))
      ->type_name("N");
  command.add_option("--views", call.views, "Use only the cameras with these names")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->type_name("A,B,...");
  command
      .add_option("--time-of", call.time_of,
                  "Keep this camera's time, to go with its sound (default: the middle one's)")
      ->type_name("NAME");
  command.add_flag("--trim", call.trim, "Cut all views to the shortest");
  command.add_flag("--fixed-cameras", call.fixed_cameras, "Take the cameras as they are");
  command.add_flag("--fixed-timing", call.fixed_timing, "Take the views as exactly in step");
  command.add_flag("--stage", call.stage,
                   "Upright, on the floor and facing front, in place of the cameras' axes");
  add_character(command, call.character)->needs("--character");
  command.add_flag("--json", call.json,
                   "Print the report as JSON, in place of the table and the files' names");
  command.footer(
      "Example: terpsi reconstruct take1/ --cameras room.json --fps 30 -o take1.pkl --reprojection "
      "take1.png");
}

void describe(CLI::App& command, PrepareCall& call) {
  command.add_option("FOLDER", call.folders, "Folders of motion, music and captions")->required();
  command.add_option("-o,--output", call.output, "The corpus file")->required()->type_name("CORPUS");
  command.add_option("--preset", call.preset, "paper: 60 frames a second, and TM2D's 438 music features")
      ->check(CLI::IsMember({"small", "paper"}));
  command.add_option("--captions", call.captions, "Use this table in place of the folders' captions.csv")
      ->type_name("FILE");
  command.add_option("--wordings", call.wordings, "A table of other ways to say the captions")
      ->type_name("FILE");
  command
      .add_option("--features", call.features, "Precomputed ones for mcm or fact: NAME.npy for each sound")
      ->type_name("FOLDER");
  command.add_option("--music-features", call.music_features, "The feature set, in place of the preset's")
      ->check(built_in_features())
      ->excludes("--features");
  command
      .add_option("--pairs", call.pairs,
                  "Align each motion that has no beat or caption to so many of the songs")
      ->transform(number_between(0, 100))
      ->type_name("N");
  command
      .add_option("--split", call.split,
                  "paper: no music or choreography is both trained on and held out (default clips, or paper "
                  "with that preset)")
      ->check(CLI::IsMember({"clips", "paper"}));
  command.add_option("--clock", call.clock, "What frames are counted in (default beats)")
      ->check(CLI::IsMember({"beats", "seconds"}));
  command.add_option("--rate", call.rate, "Frames per beat (default 16) or per second (default 30)")
      ->transform(number_between(4, 240))
      ->type_name("N");
}

void describe(CLI::App& command, TrainCall& call) {
  command.add_option("MODEL", call.model, "A model's name, or motion-predictor or text-evaluator")
      ->required();
  command.add_option("--corpus", call.corpus, "A file made by 'prepare'")->required()->type_name("CORPUS");
  command.add_option("-o,--output", call.output, "The run's folder")->required()->type_name("RUN");
  command.add_option("--preset", call.preset, "The sizes and schedule (default small)")
      ->check(CLI::IsMember({"small", "paper"}));
  command.add_option("--config", call.config, "JSON with the settings that differ from the preset")
      ->type_name("FILE");
  add_seed(command, call.seed);
  command.add_flag("--resume", call.resume, "Continue the run, with the settings that it was started with");
  auto* init = command.add_option("--init", call.init, "Take the stages before --from-stage from this model")
                   ->type_name("FILE");
  init->needs(command.add_option("--from-stage", call.from_stage, "The first stage to train")
                  ->type_name("NAME")
                  ->needs(init));
  command
      .add_option("--from", call.from, "Train this model further, with its settings in place of the preset's")
      ->type_name("NAME|FILE")
      ->excludes(init);
  command.add_option("--clip", call.clip, "mcm: read text with the CLIP in this Hugging Face folder")
      ->type_name("FOLDER");
  const auto add_folder = [&](const std::string& option, std::string& folder, const std::string& model) {
    command.add_option(option, folder, "unimumo: the Hugging Face folder of " + model)->type_name("FOLDER");
  };
  add_folder("--encodec", call.encodec, "EnCodec");
  add_folder("--musicgen", call.musicgen, "MusicGen");
  add_folder("--t5", call.t5, "T5");
  command.add_flag("--overfit", call.overfit, "Repeat one batch, to check that the model can learn");
  command.add_option("--threads", call.threads, "How many cores to use (default: all)")
      ->transform(number_between(1, 1024))
      ->type_name("N");
}

void describe(CLI::App& command, ModelsCall& call) {
  command.add_option("MODEL", call.model, "Only this one, or a model file")->type_name("NAME|FILE");
  command.add_flag("--words", call.words, "Also list every word that it knows");
}

void describe(CLI::App& command, DemoCall& call) {
  command.add_option("-o,--output", call.output, "Where the track goes")->required()->type_name("FILE.wav");
}

template <typename SomeCall>
void add_command(CLI::App& app, Call& chosen, const std::string& name, const std::string& summary) {
  const auto call = std::make_shared<SomeCall>();
  CLI::App* command = app.add_subcommand(name, summary);
  describe(*command, *call);
  command->callback([call, &chosen] { chosen = *call; });
}

}  // namespace

Call parse_arguments(int argc, const char* const* argv) {
  CLI::App app("terpsi turns a song into a 3D dance.", "terpsi");
  app.set_version_flag("--version", "terpsi " TERPSI_VERSION);
  app.require_subcommand(0, 1);
  Call chosen = Exit{kWrongCall};
  add_command<DanceCall>(app, chosen, "dance", "Make a dance for a song");
  add_command<MotionCall>(app, chosen, "motion", "Make a motion from words, or for a speaker");
  add_command<EditCall>(app, chosen, "edit", "Redo part of a motion, or fill the gap between two");
  add_command<MusicCall>(app, chosen, "music", "Make music with a dance, or for one");
  add_command<CaptionCall>(app, chosen, "caption", "Describe a motion or a piece of music in words");
  add_command<AlignCall>(app, chosen, "align", "Retime a motion to the beat of a song");
  add_command<AnalyzeCall>(app, chosen, "analyze", "Find a song's tempo, beats and features");
  add_command<ConvertCall>(app, chosen, "convert", "Write a motion in another format");
  add_command<BonesCall>(app, chosen, "bones", "Print which bone of a skeleton stands for which joint");
  add_command<EvalCall>(app, chosen, "eval", "Score motions, music or captions");
  add_command<ReconstructCall>(app, chosen, "reconstruct",
                               "Make a motion from several cameras' views of a dancer");
  add_command<PrepareCall>(app, chosen, "prepare", "Make a training corpus from folders of motion and music");
  add_command<TrainCall>(app, chosen, "train", "Train a model");
  add_command<ModelsCall>(app, chosen, "models", "List the shipped models with their styles and actions");
  add_command<DemoCall>(app, chosen, "demo", "Synthesise the demo track");
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return Exit{app.exit(error) == 0 ? 0 : kWrongCall};
  }
  if (std::holds_alternative<Exit>(chosen)) std::cerr << app.help();
  return chosen;
}

}  // namespace terpsi::cli
