#include "research/lessons/unimumo/fitting.hpp"

#include "core/models/unimumo/caption_writer.hpp"
#include "core/plan/pseudo_captions.hpp"
#include "research/corpus/described_motion.hpp"
#include "research/lessons/unimumo/musicgen.hpp"

namespace terpsi::unimumo {

ModelSpec with_words_of(ModelSpec spec, const Corpus& corpus) {
  std::vector<std::string> read;
  std::vector<std::string> written = motion_caption_texts(corpus);
  for (const Track& track : corpus.tracks) {
    if (!track.source || track.source->held_out) continue;
    std::ranges::move(varied_music_texts(track.source->facts), std::back_inserter(read));
    std::ranges::move(music_caption_texts(track.source->facts), std::back_inserter(written));
  }
  if (read.empty()) {
    throw Error(
        "unimumo learns from sound, and the corpus names no sound file to train on; prepare it again, with a "
        "folder of music");
  }
  spec.words = with_pseudo_words(vocabulary_of(corpus), corpus.styles);
  spec.music_words = Vocabulary::gather(read);
  spec.caption_words = caption_words_in(written);
  return spec;
}

ModelSpec fit_to(ModelSpec spec, const Corpus& corpus) {
  spec.config = with_pretrained_sizes(spec.config.get<Config>());
  return with_words_of(std::move(spec), corpus);
}

}  // namespace terpsi::unimumo
