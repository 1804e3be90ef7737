import { byId } from "../dom";
import type { Player } from "../player/player";
import { formatTime, parseTime } from "../time";
import type { Commands } from "./commands";
import type { Notices } from "./notices";
import { type History, takeOf } from "./project";
import type { Timeline } from "./timeline";

const USUAL_BEATS = 8;

/** Prompting and redoing the selection. Returns what brings the form up to date. */
export function connectSelectionForm(
  history: History,
  timeline: Timeline,
  player: Player,
  commands: Commands,
  notices: Notices,
): () => void {
  const [from, to, words] = [byId("from", "input"), byId("to", "input"), byId("words", "input")];
  const [add, remove, redo] = [
    byId("add-prompt", "button"),
    byId("remove-prompt", "button"),
    byId("redo", "button"),
  ];
  const keep = byId("keep", "select");
  const selectedPrompt = () =>
    history.present.prompts.find(
      (prompt) => prompt.from === timeline.selection?.from && prompt.to === timeline.selection.to,
    );
  const otherPrompts = () => history.present.prompts.filter((prompt) => prompt !== selectedPrompt());

  const update = () => {
    const { song, settings } = history.present;
    const model = commands.modelNamed(settings.model);
    from.disabled = to.disabled = !song;
    words.disabled = add.disabled = keep.disabled = !timeline.selection;
    add.textContent = selectedPrompt() ? "Update prompt" : "Add prompt";
    remove.disabled = !selectedPrompt();
    redo.disabled = !timeline.selection || !takeOf(history.present);
    const prompts = model?.takes.includes("text")
      ? "Prompts steer the next take."
      : `${settings.model} takes no prompts.`;
    byId("range-hint", "p").textContent = timeline.selection
      ? `${prompts} Redo changes this one, with ${commands.editor}.`
      : "Drag over the waveform to select.";
    const actions =
      commands.modelNamed(model?.actions.length ? settings.model : commands.editor)?.actions ?? [];
    byId("actions", "datalist").replaceChildren(...actions.map((action) => new Option(action)));
  };

  timeline.onSelect = (wantsWords) => {
    const { selection } = timeline;
    from.value = selection ? formatTime(selection.from, 2) : "";
    to.value = selection ? formatTime(selection.to, 2) : "";
    words.value = selectedPrompt()?.text ?? "";
    update();
    if (wantsWords) words.focus();
  };

  for (const field of [from, to]) {
    field.onchange = () => {
      const typed = parseTime(field.value);
      if (typed === undefined)
        return notices.tell(`'${field.value}' is not a time such as 6, 6.5 or 1:06.5.`);
      const { grid } = player;
      const time = grid.snap(typed);
      const range = { from: Infinity, to: 0, ...timeline.selection, [field.id]: time };
      if (range.from >= range.to)
        Object.assign(
          range,
          field === from ? { to: grid.snap(time, USUAL_BEATS) } : { from: grid.snap(time, -USUAL_BEATS) },
        );
      timeline.select(range);
      if (document.activeElement === to) to.select();
    };
  }

  byId("range", "form").onsubmit = (event) => {
    event.preventDefault();
    const range = timeline.selection;
    const text = words.value.trim();
    if (!range || !text) return words.focus();
    const clash = otherPrompts().find((prompt) => prompt.from < range.to && range.from < prompt.to);
    if (clash)
      return notices.tell(`The selection overlaps the prompt '${clash.text}'. Move or remove that first.`);
    history.commit({
      prompts: [...otherPrompts(), { ...range, text }].sort((one, other) => one.from - other.from),
    });
    words.blur();
  };
  remove.onclick = () => {
    history.commit({ prompts: otherPrompts() });
    words.value = "";
  };
  redo.onclick = () =>
    timeline.selection && void commands.redo(timeline.selection, words.value.trim(), keep.value);
  return update;
}
