#include "research/corpus/splitting.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/files.hpp"
#include "core/plan/styles.hpp"
#include "research/corpus/paper_split.hpp"

namespace terpsi {
namespace {

bool is_dance(const Corpus& corpus, const Clip& clip) {
  return clip.style >= 0 && !corpus.is_speech(clip);
}

/// For each track, what its takes call their music. Copies of one sound file have one name.
std::vector<std::string> piece_names(const Corpus& corpus) {
  std::vector<std::string> names;
  std::map<std::string, std::string> by_sound;
  for (const Track& track : corpus.tracks) {
    const std::string own = aist_piece_bpm(track.name) ? track.name : take_named(track.name, "").music;
    names.push_back(track.source ? fmt::format("#{}", std::hash<std::string>()(read_file(track.source->file)))
                                 : fmt::format("track {}", names.size()));
    if (!own.empty()) by_sound.emplace(names.back(), own);
  }
  for (std::string& name : names) name = by_sound.contains(name) ? by_sound[name] : name;
  return names;
}

/// One for each dance, in the corpus's order.
std::vector<DanceTake> takes_of(const Corpus& corpus, const std::vector<std::string>& pieces) {
  std::vector<DanceTake> takes;
  for (const Clip& clip : corpus.clips) {
    if (!is_dance(corpus, clip)) continue;
    takes.push_back(take_named(clip.name, corpus.styles[clip.style]));
    if (clip.track >= 0) takes.back().music = pieces[clip.track];
  }
  return takes;
}

/// A listed clip keeps its music and choreography out of training even where its own file is absent.
void add_listed(std::vector<DanceTake>& takes, const std::set<std::string>& listed) {
  for (const std::string& name : listed) {
    if (!parse_aist_name(name)) continue;
    takes.push_back(take_named(name, ""));
    takes.back().held_out = true;
  }
}

template <typename Visit>
void for_each_dance(const Corpus& corpus, Visit visit) {
  std::size_t take = 0;
  for (std::size_t clip = 0; clip < corpus.clips.size(); ++clip) {
    if (is_dance(corpus, corpus.clips[clip])) visit(clip, take++);
  }
}

/// Music that nobody dances to stays on its side.
void split_tracks(Corpus& corpus, const std::vector<std::string>& pieces, const std::vector<DanceTake>& takes,
                  const std::vector<SplitSide>& sides) {
  std::map<std::string, bool> is_held_out;
  for (std::size_t take = 0; take < takes.size(); ++take)
    is_held_out[takes[take].music] |= sides[take] == SplitSide::kHeldOut;
  for (std::size_t index = 0; index < pieces.size(); ++index) {
    Track& track = corpus.tracks[index];
    const auto found = is_held_out.find(pieces[index]);
    track.held_out = found != is_held_out.end() ? found->second : track.source && track.source->held_out;
    if (track.source) track.source->held_out = track.held_out;
  }
}

}  // namespace

std::set<std::string> split_as_paper(Corpus& corpus, const std::set<std::string>& listed,
                                     const TrackTable& table, const Reporter& report) {
  const auto pieces = piece_names(corpus);
  auto takes = takes_of(corpus, pieces);
  for_each_dance(corpus, [&](std::size_t index, std::size_t take) {
    const Clip& clip = corpus.clips[index];
    if (!listed.empty() && parse_aist_name(clip.name)) {
      takes[take].held_out = listed.contains(clip.name);
    } else if (clip.track >= 0 && corpus.tracks[clip.track].source) {
      takes[take].held_out = table.is_held_out(corpus.tracks[clip.track].source->file);
    }
  });
  add_listed(takes, listed);
  const auto sides = paper_split(takes);
  split_tracks(corpus, pieces, takes, sides);

  std::set<std::string> names;
  std::vector<std::size_t> left_out;
  for_each_dance(corpus, [&](std::size_t clip, std::size_t take) {
    corpus.clips[clip].held_out = sides[take] == SplitSide::kHeldOut;
    if (sides[take] == SplitSide::kLeftOut) left_out.push_back(clip);
  });
  std::ranges::reverse(left_out);  // so that erasing one moves none of the rest
  for (const std::size_t clip : left_out) {
    names.insert(corpus.clips[clip].name);
    corpus.clips.erase(corpus.clips.begin() + static_cast<Index>(clip));
  }
  if (!left_out.empty())
    report(fmt::format("dances left out for sharing music or choreography with held-out ones: {}",
                       left_out.size()));
  if (!takes.empty() && std::ranges::count(sides, SplitSide::kHeldOut) == 0)
    report("warning: no dance is held out; that takes two pieces of music and two choreographies in a style");
  return names;
}

void split_by_choreography(Corpus& corpus, const std::set<std::string>& listed) {
  auto takes = takes_of(corpus, std::vector<std::string>(corpus.tracks.size()));
  std::map<std::string, int> counts;
  for (const DanceTake& take : takes) ++counts[take.choreography];
  add_listed(takes, listed);
  const auto sides = choreography_split(takes);
  for_each_dance(corpus, [&](std::size_t index, std::size_t take) {
    Clip& clip = corpus.clips[index];
    clip.held_out = sides[take] == SplitSide::kHeldOut;
    clip.weight *= std::sqrt(clip.beats / 16.0 / counts[takes[take].choreography]);
  });
}

void report_overlap(const Corpus& corpus, const Reporter& report) {
  if (std::ranges::none_of(corpus.clips, &Clip::held_out)) return;
  auto takes = takes_of(corpus, piece_names(corpus));
  for_each_dance(corpus, [&](std::size_t clip, std::size_t take) {
    takes[take].held_out = corpus.clips[clip].held_out;
  });
  const auto count = std::ranges::count(paper_split(takes), SplitSide::kLeftOut);
  if (count > 0)
    report(
        fmt::format("training dances that share music or choreography with held-out ones: {}; --split paper "
                    "leaves them out",
                    count));
}

}  // namespace terpsi
