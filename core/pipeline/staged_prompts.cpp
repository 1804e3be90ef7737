#include "core/pipeline/staged_prompts.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/text.hpp"

namespace terpsi {
namespace {

void cut_off(std::vector<Slot>& slots, double time) {
  while (slots.size() > 1 && slots.back().from >= time) slots.pop_back();
  for (Slot& slot : slots) {
    slot.to = std::min(slot.to, time);
    std::erase_if(slot.takes, [&](const Take& take) { return take.from >= time; });
    for (Take& take : slot.takes) take.to = std::min(take.to, time);
  }
}

void warn_of_free_bans(const Script& script, const Reporter& report) {
  // With an action to do, the dancer does nothing else anyway.
  if (!script.steps.empty()) return;
  for (const std::string& text : script.avoided) {
    if (Manner manner; !add_ban(manner, text))
      report(fmt::format("warning: the dance cannot be steered away from '{}', and goes on as it is",
                         excerpt(text)));
  }
}

}  // namespace

StagedPrompts::StagedPrompts(const Model& model, const std::vector<Prompt>& prompts, const BeatMap& beats,
                             const DanceOptions& options, Random random, const Reporter& report)
    : spec_(model.spec()), strength_(options.prompt_strength / Direction::kDefaultStrength), random_(random) {
  constexpr double kUnnoticed = 0.8;  // seconds
  const auto on_beat = [&](double time) { return beats.time_at(std::round(beats.beat_at(time))); };
  const Rehearsal rehearsal{model, options.sampling, strength_, &beats};
  for (auto prompt = prompts.begin(); prompt != prompts.end(); ++prompt) {
    const Script script = read_script(*model.actor(), prompt->text);
    warn_of_free_bans(script, report);
    const double from = on_beat(prompt->from);
    const double to = std::max(on_beat(prompt->to), beats.time_at(beats.beat_at(from) + 1));
    auto& slots = slots_.emplace_back(rehearse(script, from, to, rehearsal, random_));
    const double end = slots.back().to;
    const double next = prompt + 1 != prompts.end() ? on_beat(prompt[1].from) : end;
    if (end > std::min(to, next) + kUnnoticed) {
      report(fmt::format("warning: the prompt {} takes {:.1f} s, so it {}", quote_prompt(*prompt), end - from,
                         next < end ? "is cut off by the next" : "runs past its range"));
    }
    if (next < end) cut_off(slots, next);
    std::ranges::copy(steers_for(slots, beats, spec_.clock), std::back_inserter(steers_));
  }
}

void StagedPrompts::steer(Conditions& conditions) {
  terpsi::steer(conditions, steers_, spec_.styles, random_);
}

std::vector<Direction> StagedPrompts::ranges() const {
  std::vector<Direction> ranges;
  ranges.reserve(steers_.size());
  for (const Steer& each : steers_) ranges.push_back({each.first, each.end});
  return ranges;
}

void StagedPrompts::lay_into(const Arrangement& arrangement) const {
  for (const auto& slots : slots_) {
    const float turn = lay_in(arrangement, slots, static_cast<float>(std::min(1.0, strength_)));
    turn_to_front(arrangement, slots.back().to, turn);
  }
}

}  // namespace terpsi
