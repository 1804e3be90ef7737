#include "core/models/unimumo/unimumo.hpp"

#include <algorithm>
#include <cmath>

#include "core/models/unimumo/generation.hpp"
#include "core/models/unimumo/model.hpp"
#include "core/plan/pseudo_captions.hpp"

namespace terpsi::unimumo TERPSI_BACK_END {

using nn::Tensor;

namespace {

/// The first tokens of up to eight windows, spread evenly over so many `tokens`.
std::vector<Index> caption_windows(Index tokens, Index window) {
  constexpr Index kMostWindows = 8;
  const Index count = std::min(kMostWindows, (tokens + window - 1) / window);
  std::vector<Index> firsts(count);
  for (Index index = 1; index < count; ++index) firsts[index] = index * (tokens - window) / (count - 1);
  return firsts;
}

}  // namespace

UniMuMo::UniMuMo(const ModelSpec& model_spec, const Config& config)
    : TrainableModel(model_spec), networks_{config, PartWriter(model_spec, config.tokens.rate)} {
  const Clock clock = model_spec.clock;
  networks_.audio = register_module(
      "audio", (config.pretrained.encodec.empty() ? spectrogram_codec : encodec_codec)(config, clock));
  const nn::ResidualQuantizer& quantizer = networks_.audio->quantizer();
  networks_.motion = add<MotionCodec>("motion", config, clock, quantizer);
  networks_.decoder =
      add<Decoder>("decoder", config, quantizer,
                   static_cast<int>(model_spec.words.size() + model_spec.music_words.size()), counts_beats());
  networks_.captioner = add<Captioner>("captioner", config, *networks_.decoder, model_spec.caption_words);
}

Abilities UniMuMo::abilities() const {
  return {.takes = {"music", "style", "text"},
          .makes = {"motion", "music", "text"},
          .most_words = networks_.config.decoder.text.words,
          .reads_any_word = !networks_.config.pretrained.t5.empty(),
          .hears_sound = true};
}

std::map<std::string, std::vector<std::string>> UniMuMo::row_names() const {
  auto read = word_rows();
  for (const std::string& word : spec().music_words) read.push_back("music: " + word);
  std::vector<std::string> written = {"", " "};
  std::ranges::copy(spec().caption_words, std::back_inserter(written));
  return {{"decoder.reader.own.embedding", read}, {"captioner.writer.embedding", written}};
}

Motion UniMuMo::dance(const Conditions& conditions, const Sampling& sampling, Random& random) const {
  if (conditions.has_sound && !conditions.recording)
    throw Error("unimumo hears the sound itself, so it needs Song::sound");
  const ops::InferenceMode inference;
  const Index tokens = networks_.writer.tokens_over(conditions.frames());
  const Tensor music = conditions.has_sound ? music_tokens(*conditions.recording, tokens) : Tensor();
  return networks_.motion->decode(both_streams("", conditions, {music, {}}, sampling, random)[kMotion],
                                  conditions.frames());
}

Composition UniMuMo::compose(const MusicBrief& brief, const Conditions& conditions, const Sampling& sampling,
                             Random& random) const {
  const ops::InferenceMode inference;
  const bool is_given = !conditions.source.poses.empty();
  const Tensor motion =
      is_given ? motion_tokens({conditions.source}, networks_.writer.tokens_over(conditions.frames()))[0]
               : Tensor();
  const Tensor tokens = both_streams(brief.text, conditions, {Tensor(), motion}, sampling, random);
  return {networks_.audio->decode(tokens[kMusic], brief.beats, brief.seconds),
          is_given ? conditions.source : networks_.motion->decode(tokens[kMotion], conditions.frames())};
}

std::optional<double> UniMuMo::choose_tempo(const std::string& text, Random& random) const {
  const ops::InferenceMode inference;
  return networks_.decoder->choose_tempo(networks_.writer.music_part(text, 1).texts[0], random);
}

Sound UniMuMo::through_codec(const Recording& recording, double seconds) const {
  const ops::InferenceMode inference;
  const Index tokens =
      networks_.writer.tokens_over(nearest_index(spec().clock.frame_at(seconds, recording.beats)) + 1);
  return networks_.audio->decode(music_tokens(recording, tokens), recording.beats, seconds);
}

std::string UniMuMo::caption_music(const Recording& recording, double seconds) const {
  const ops::InferenceMode inference;
  const BeatMap& beats = recording.beats;
  const Index tokens =
      networks_.writer.tokens_over(nearest_index(spec().clock.frame_at(beats.time_at(0) + seconds, beats)));
  const Index window = std::min<Index>(tokens, networks_.config.captioner.training.tokens);
  const Tensor whole = music_tokens(recording, tokens);
  const double tokens_per_beat = spec().clock.rate / networks_.writer.frames_per_token();
  Excerpts excerpts{kMusic};
  std::vector<Tensor> windows;
  for (Index first : caption_windows(tokens, window)) {
    if (counts_beats()) {
      const double beat = std::floor(static_cast<double>(first) / tokens_per_beat);
      const double length = static_cast<double>(window) / tokens_per_beat;
      first = std::min(first, nearest_index(beat * tokens_per_beat));
      excerpts.tempos.push_back(60 * length / (beats.time_at(beat + length) - beats.time_at(beat)));
    }
    windows.push_back(whole.narrow(0, first, window));
    excerpts.lengths.push_back(window);
  }
  excerpts.tokens = ops::stack(windows);
  return networks_.captioner->caption(excerpts);
}

std::string UniMuMo::caption_motion(const Motion& motion) const {
  const ops::InferenceMode inference;
  const Motion even = resampled(motion, spec().clock.nominal_fps());
  const double frames_per_token = networks_.writer.frames_per_token();
  const Index tokens = networks_.writer.tokens_over(even.frames());
  const Index window = std::min<Index>(tokens, networks_.config.captioner.training.tokens);
  std::vector<Motion> windows;
  for (const Index first : caption_windows(tokens, window)) {
    const auto frames = steps(static_cast<double>(first) * frames_per_token, 1,
                              nearest_index(static_cast<double>(window) * frames_per_token) + 1);
    Motion& own = windows.emplace_back(sample_frames(even, frames, even.fps));
    start_facing(own, headings(to_world(own), own.fps)[0]);
  }
  return networks_.captioner->caption(
      {kMotion, motion_tokens(windows, window), std::vector(windows.size(), window)});
}

Tensor UniMuMo::music_tokens(const Recording& recording, Index tokens) const {
  return networks_.audio->encode(networks_.audio->material_of(recording, tokens).unsqueeze(0))[0];
}

Tensor UniMuMo::motion_tokens(const std::vector<Motion>& motions, Index tokens) const {
  return networks_.motion->encode(networks_.motion->features_of(motions, tokens));
}

Tensor UniMuMo::both_streams(const std::string& music_text, const Conditions& conditions,
                             const std::array<Tensor, kStreams>& given, const Sampling& sampling,
                             Random& random) const {
  SamplingConfig chosen = networks_.config.sampling;
  chosen.top_k = sampling.top_k.value_or(chosen.top_k);
  chosen.temperature = sampling.temperature.value_or(chosen.temperature);
  chosen.music_guidance = sampling.guidance.value_or(chosen.music_guidance);
  chosen.text_guidance = sampling.guidance.value_or(chosen.text_guidance);
  const PartWriter& writer = networks_.writer;
  const Index tokens = writer.tokens_over(conditions.frames());
  return generate(*networks_.decoder,
                  {writer.music_part(music_text, tokens), writer.motion_part(conditions, tokens)}, given,
                  chosen, random);
}

Json preset(std::string_view name) {
  return preset_among("unimumo", name, Config{}, paper_config());
}

std::unique_ptr<TrainableModel> create(const ModelSpec& spec) {
  const auto config = spec.config.get<Config>();
  validate(config);
  ModelSpec with_captions = spec;
  with_captions.words = with_pseudo_words(spec.words, names_of(spec.styles));
  return std::make_unique<UniMuMo>(with_captions, config);
}

}  // namespace terpsi::unimumo
