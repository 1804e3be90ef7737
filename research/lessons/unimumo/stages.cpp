#include <cmath>

#include "core/models/unimumo/model.hpp"
#include "research/corpus/described_motion.hpp"
#include "research/corpus/pairs.hpp"
#include "research/lessons/by_split.hpp"
#include "research/lessons/stage.hpp"
#include "research/lessons/unimumo/fitting.hpp"
#include "research/lessons/unimumo/musicgen.hpp"

namespace terpsi::unimumo {

using nn::Tensor;

namespace {

/// A batch for the decoder.
struct Lesson {
  Tensor tokens;
  std::vector<Parts> parts;
  std::vector<double> tempos;
};

/// Draws each stage's batches, and keeps each track's material once it has been read.
class Trainer {
 public:
  Trainer(const Networks& networks, const Corpus& corpus)
      : networks_(networks),
        config_(networks.config),
        corpus_(corpus),
        music_(corpus),
        motions_(corpus, config_.augmentation, /*with_untimed=*/true),
        pairs_(corpus, config_.augmentation, config_.decoder.own_music),
        descriptions_(corpus) {
    if (pairs_[Split::kTraining].empty()) throw Error("the corpus has no dance to train on");
  }

  /// Undefined if the split has no music.
  Tensor material(Split split, int batch, Random& random) {
    if (music_[split].empty()) return {};
    return material_of(excerpts(split, {batch, config_.audio.training.tokens}, random),
                       config_.audio.training.tokens, split, random);
  }

  /// Undefined if the split has no motion.
  Tensor features(Split split, int batch, Random& random) const {
    if (motions_[split].empty()) return {};
    const Index tokens = config_.motion.training.tokens;
    std::vector<Motion> motions(batch);
    for (Motion& motion : motions) motion = motions_[split].sample(frames_of(tokens), random).motion;
    return networks_.motion->features_of(motions, tokens);
  }

  Lesson music_lesson(Split split, Random& random) {
    if (music_[split].empty()) return {};
    return lesson_of(excerpts(split, config_.decoder.music, random), config_.decoder.music.tokens, split,
                     random);
  }

  Lesson joint_lesson(Split split, Random& random) {
    if (pairs_[split].empty()) return {};
    const TrainingConfig& sizes = config_.decoder.joint;
    std::vector<MusicExcerpt> music;
    std::vector<Motion> motions;
    std::vector<Part> parts;
    for (int example = 0; example < sizes.batch; ++example) {
      Pair pair = pairs_[split].sample(frames_of(sizes.tokens), random);
      music.push_back(pair.music);
      motions.push_back(std::move(pair.example.motion));
      parts.push_back(perhaps_blank(
          networks_.writer.motion_part(pair.example.conditions, sizes.tokens, &random), split, random));
    }
    Lesson lesson = lesson_of(music, sizes.tokens, split, random);
    lesson.tokens = torch::cat(
        {lesson.tokens,
         networks_.motion->encode(networks_.motion->features_of(motions, sizes.tokens)).unsqueeze(1)},
        1);
    for (int example = 0; example < sizes.batch; ++example) lesson.parts[example].push_back(parts[example]);
    return lesson;
  }

  [[nodiscard]] nn::Losses losses_of(const Lesson& lesson) const {
    return lesson.tokens.defined() ? networks_.decoder->losses(lesson.tokens, lesson.parts, lesson.tempos)
                                   : nn::Losses();
  }

  /// Whether the streams heed each other: each one's held-out nats, and the same beside another example's
  /// tokens.
  std::map<std::string, double> joint_summary() {
    constexpr int kBatches = 24;
    const torch::NoGradGuard no_gradients;
    Random random(0);
    std::map<std::string, double> means;
    for (int batch = 0; batch < kBatches; ++batch) {
      Lesson lesson = joint_lesson(Split::kHeldOut, random);
      for (const auto& [name, value] : losses_of(lesson).figures) means[name] += value / kBatches;
      if (!lesson.tokens.defined()) break;
      lesson.tokens.select(1, kMusic).copy_(lesson.tokens.select(1, kMusic).roll(1, 0));
      // The music's parts move on by one example, as its tokens did.
      for (Parts& parts : lesson.parts) std::swap(parts[kMusic], lesson.parts.back()[kMusic]);
      const auto shuffled = losses_of(lesson).figures;
      for (const std::string name : {"music_nats", "motion_nats"})
        means["shuffled_" + name] += shuffled.at(name) / kBatches;
    }
    return means;
  }

  /// Held-out batches have both streams, so that both are logged.
  nn::Losses caption_losses(Split split, Random& random) {
    if (split == Split::kTraining)
      return random.chance(config_.captioner.music_share) ? music_captions(split, random)
                                                          : motion_captions(split, random);
    nn::Losses music = music_captions(split, random);
    nn::Losses motion = motion_captions(split, random);
    motion.figures.merge(music.figures);
    return {motion.total.defined() ? motion.total : music.total, motion.figures};
  }

 private:
  /// A row for each of a track's tokens.
  struct Heard {
    Tensor material, loudness;
  };

  [[nodiscard]] Index frames_of(Index tokens) const {
    return nearest_index(std::ceil(static_cast<double>(tokens) * networks_.writer.frames_per_token()));
  }

  std::vector<MusicExcerpt> excerpts(Split split, const TrainingConfig& sizes, Random& random) const {
    std::vector<MusicExcerpt> drawn(sizes.batch);
    for (MusicExcerpt& excerpt : drawn)
      excerpt = music_[split].sample(frames_of(sizes.tokens), random.below(4), random);
    return drawn;
  }

  const Heard& heard(int track) {
    if (const auto found = heard_.find(track); found != heard_.end()) return found->second;
    const TrackSource& source = *corpus_.tracks[track].source;
    const Tensor whole =
        networks_.audio->material_of(recording_of(source, networks_.audio->sample_rate()),
                                     std::max<Index>(1, token_at(track, std::ssize(source.beats) - 1)));
    return heard_[track] = {whole, nn::to_tensor(Matrix(networks_.audio->loudness_of(whole)))};
  }

  [[nodiscard]] Index token_at(int track, Index beat) const {
    const BeatMap beats(corpus_.tracks[track].source->beats);
    return nearest_index(corpus_.clock.frame_at(beats.time_at(static_cast<double>(beat)), beats) /
                         networks_.writer.frames_per_token());
  }

  /// A track that is too short starts again.
  [[nodiscard]] Tensor rows_in(const Tensor& whole, const MusicExcerpt& excerpt, Index tokens) const {
    return whole.index_select(
        0, (torch::arange(tokens) + token_at(excerpt.track, excerpt.first_beat)) % whole.size(0));
  }

  Tensor material_of(const std::vector<MusicExcerpt>& batch, Index tokens, Split split, Random& random) {
    std::vector<Tensor> rows;
    for (const MusicExcerpt& excerpt : batch) {
      const Tensor own = rows_in(heard(excerpt.track).material, excerpt, tokens);
      rows.push_back(split == Split::kTraining ? networks_.audio->varied(own, random) : own);
    }
    return torch::stack(rows);
  }

  Part perhaps_blank(const Part& part, Split split, Random& random) const {
    return split == Split::kTraining && random.chance(config_.decoder.blank_text) ? part.without_words()
                                                                                  : part;
  }

  Lesson lesson_of(const std::vector<MusicExcerpt>& music, Index tokens, Split split, Random& random) {
    Lesson lesson{networks_.audio->encode(material_of(music, tokens, split, random)).unsqueeze(1)};
    for (const MusicExcerpt& excerpt : music) {
      Part part = networks_.writer.music_part(varied_music_caption(excerpt.facts, random), tokens,
                                              excerpt.first_beat);
      // Blurred, or it would name the passage.
      part.tell_loudness(nn::to_array(rows_in(heard(excerpt.track).loudness, excerpt, tokens)).matrix() *
                         static_cast<float>(random.uniform(0.93, 1.07)));
      lesson.parts.push_back({perhaps_blank(part, split, random)});
      lesson.tempos.push_back(excerpt.danced_bpm);
    }
    return lesson;
  }

  nn::Losses music_captions(Split split, Random& random) {
    if (music_[split].empty()) return {};
    const TrainingConfig& sizes = config_.captioner.training;
    const auto music = excerpts(split, sizes, random);
    Excerpts batch{kMusic, networks_.audio->encode(material_of(music, sizes.tokens, split, random)),
                   std::vector<Index>(sizes.batch, sizes.tokens)};
    std::vector<std::string> captions;
    for (const MusicExcerpt& excerpt : music) {
      captions.push_back(music_caption(excerpt.facts));
      if (corpus_.clock.unit == Clock::Unit::kBeats) batch.tempos.push_back(excerpt.danced_bpm);
    }
    return captioner_losses(batch, captions, split);
  }

  nn::Losses motion_captions(Split split, Random& random) const {
    if (descriptions_[split].empty()) return {};
    const TrainingConfig& sizes = config_.captioner.training;
    Excerpts batch{kMotion};
    std::vector<Motion> motions;
    std::vector<std::string> captions;
    for (int example = 0; example < sizes.batch; ++example) {
      DescribedMotion drawn = descriptions_[split].sample(frames_of(sizes.tokens), random);
      batch.lengths.push_back(
          std::min<Index>(sizes.tokens, networks_.writer.tokens_over(drawn.motion.frames())));
      motions.push_back(std::move(drawn.motion));
      captions.push_back(std::move(drawn.caption));
    }
    batch.tokens =
        networks_.motion->encode(networks_.motion->features_of(motions, std::ranges::max(batch.lengths)));
    return captioner_losses(batch, captions, split);
  }

  [[nodiscard]] nn::Losses captioner_losses(Excerpts batch, const std::vector<std::string>& captions,
                                            Split split) const {
    if (split == Split::kTraining)
      batch.tokens = networks_.audio->quantizer().corrupted(batch.tokens, config_.captioner.corruption);
    return networks_.captioner->losses(batch, captions);
  }

  const Networks& networks_;
  const Config& config_;
  const Corpus& corpus_;
  BySplit<MusicSampler> music_;
  BySplit<ExampleSampler> motions_;
  BySplit<PairSampler> pairs_;
  BySplit<DescriptionSampler> descriptions_;
  std::map<int, Heard> heard_;
};

nn::Stage stage_for(const std::string& name, const std::string& module, const TrainingConfig& training,
                    std::function<void(Random&)> begin, std::function<nn::Losses(Split, Random&)> losses) {
  return {.name = name,
          .schedule = training.schedule,
          .begin = std::move(begin),
          .losses = std::move(losses),
          .orthogonal = training.orthogonal,
          .module = module};
}

}  // namespace

std::vector<nn::Stage> UniMuMo::stages(const Corpus& corpus) {
  const ModelSpec fitted = with_words_of(spec(), corpus);
  if (fitted.words != spec().words || fitted.music_words != spec().music_words)
    throw Error("the corpus has other words than the model");
  const Networks& networks = networks_;
  constexpr int kNormalisingBatch = 200;
  const Config& config = networks.config;
  const auto trainer = std::make_shared<Trainer>(networks, corpus);
  std::vector<nn::Stage> stages;
  if (networks.audio->learns()) {
    stages.push_back(stage_for(
        "audio", "", config.audio.training,
        [&, trainer](Random& random) {
          networks.audio->fit_normalisation(trainer->material(Split::kTraining, kNormalisingBatch, random));
        },
        [&, trainer](Split split, Random& random) {
          const Tensor material = trainer->material(split, config.audio.training.batch, random);
          return material.defined() ? networks.audio->losses(material) : nn::Losses();
        }));
  }
  stages.push_back(stage_for(
      "motion", "", config.motion.training,
      [&, trainer](Random& random) {
        networks.motion->fit_normalisation(trainer->features(Split::kTraining, kNormalisingBatch, random));
      },
      [&, trainer](Split split, Random& random) {
        const Tensor features = trainer->features(split, config.motion.training.batch, random);
        return features.defined() ? networks.motion->losses(features) : nn::Losses();
      }));
  stages.push_back(stage_for(
      "music", "decoder", config.decoder.music,
      [&](Random& /*random*/) {
        if (!config.pretrained.musicgen.empty()) load_musicgen(*networks.decoder, config.pretrained.musicgen);
      },
      [trainer](Split split, Random& random) {
        return trainer->losses_of(trainer->music_lesson(split, random));
      }));
  stages.push_back(stage_for(
      "joint", "decoder", config.decoder.joint,
      [&](Random& /*random*/) { networks.decoder->start_motion_from_music(); },
      [trainer](Split split, Random& random) {
        return trainer->losses_of(trainer->joint_lesson(split, random));
      }));
  stages.back().summary = [trainer] { return trainer->joint_summary(); };
  stages.push_back(stage_for(
      "captioner", "", config.captioner.training,
      [&](Random& /*random*/) { networks.captioner->start_from_decoder(); },
      [trainer](Split split, Random& random) { return trainer->caption_losses(split, random); }));
  return stages;
}

}  // namespace terpsi::unimumo
