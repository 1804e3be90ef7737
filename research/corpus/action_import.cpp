#include "research/corpus/action_import.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/text.hpp"
#include "core/text/words.hpp"
#include "io/formats/motion_file.hpp"
#include "research/corpus/attempt.hpp"

namespace terpsi {
namespace {

using Take = std::vector<const Caption*>;

Motion cut_out(const Motion& whole, const Caption& caption) {
  constexpr double kShortestSeconds = 0.2;
  const double end = std::min(caption.end.value_or(whole.seconds()), whole.seconds());
  if (end - caption.start < kShortestSeconds) {
    throw Error("it lasts {:.2f} s, which leaves less than {} s for '{}' from {} s", whole.seconds(),
                kShortestSeconds, excerpt(caption.text), caption.start);
  }
  const Index frames = std::max<Index>(2, nearest_index((end - caption.start) * whole.fps));
  Motion cut = sample_frames(whole, steps(std::round(caption.start * whole.fps), 1, frames), whole.fps);
  start_facing(cut, headings(to_world(cut), cut.fps)[0]);
  return isolated(cut, caption.part);
}

void add_take(const Take& take, bool held_out, std::vector<Action>& actions, const Reporter& report) {
  const Caption& source = *take.front();
  Motion whole = read_animation(source.file, source.animation).motion;
  put_on_stage(whole);
  std::map<std::tuple<double, std::optional<double>, Span, BodyPart>, std::size_t> cuts;
  for (const Caption* caption : take) {
    try {
      if (words_of(caption->text).empty()) throw Error("'{}' names no movement", excerpt(caption->text));
      const std::tuple range(caption->start, caption->end, caption->span, caption->part);
      if (!cuts.contains(range)) {
        const std::string name = source.animation.empty() ? source.file.stem().string() : source.animation;
        actions.push_back(
            {name, caption->kind, {}, cut_out(whole, *caption), held_out, {}, caption->span, caption->part});
        cuts[range] = actions.size() - 1;
      }
      actions[cuts[range]].captions.push_back(caption->text);
    } catch (const Error& error) {
      report(fmt::format("warning: left out a caption of {}: {}", source.file.string(), error.what()));
    }
  }
}

}  // namespace

std::vector<Action> import_actions(const std::vector<Caption>& captions,
                                   const std::set<std::string>& held_out_names, const Reporter& report) {
  std::map<std::pair<Path, std::string>, Take> takes;
  for (const Caption& caption : captions) takes[{caption.file, caption.animation}].push_back(&caption);
  std::vector<Action> actions;
  Progress progress(report, "take", std::ssize(takes));
  Index done = 0;
  Index undecided = 0;
  for (const auto& [source, take] : takes) {
    const auto is_marked = [](const Caption* caption) { return caption->held_out.has_value(); };
    const auto is_held = [](const Caption* caption) { return caption->held_out.value_or(false); };
    const bool held_out = held_out_names.contains(source.first.stem().string()) ||
                          std::ranges::any_of(take, is_held) ||
                          (std::ranges::none_of(take, is_marked) && ++undecided % 10 == 0);
    attempt(source.first, report,
            [&, &captions_of_take = take] { add_take(captions_of_take, held_out, actions, report); });
    progress.update(++done);
  }
  return actions;
}

}  // namespace terpsi
