import { byId } from "../dom";
import type { Offer } from "./api";
import type { Commands } from "./commands";
import type { Notices } from "./notices";
import type { History, Settings } from "./project";

const FRAME_RATES = ["24", "25", "30", "60"];

/** A project may have a value that is not on offer here, and keeps it. */
function fill(select: HTMLSelectElement, values: string[], chosen: string, blank = ""): void {
  const all = values.includes(chosen) ? values : [...values, chosen];
  if (String(all) !== String(Array.from(select.options, ({ value }) => value)))
    select.replaceChildren(...all.map((value) => new Option(value || blank, value)));
  select.value = chosen;
}

/** The settings of the next take. Returns what brings the form up to date. */
export function connectDanceForm(
  offer: Offer,
  history: History,
  commands: Commands,
  notices: Notices,
): () => void {
  const [model, style, fps] = [byId("model", "select"), byId("style", "select"), byId("fps", "select")];
  const [seed, bpm] = [byId("seed", "input"), byId("bpm", "input")];
  const set = (changes: Partial<Settings>) =>
    history.amend({ settings: { ...history.present.settings, ...changes } });
  let tempoSet = Promise.resolve();

  model.onchange = () =>
    set({
      model: model.value,
      style: commands.modelNamed(model.value)?.styles.includes(style.value) ? style.value : "",
    });
  style.onchange = () => set({ style: style.value });
  fps.onchange = () => set({ fps: Number(fps.value) });
  seed.onchange = () => {
    const isValid = /^\d{1,15}$/.test(seed.value.trim());
    if (!isValid) notices.tell("The seed must be a whole number, 0 or more, of up to 15 digits.");
    set(isValid ? { seed: Number(seed.value) } : {});
  };
  bpm.onchange = () => {
    const typed = bpm.value.replace(",", ".").replace(/bpm/i, "").trim();
    if (typed && !(Number(typed) >= 20 && Number(typed) <= 400))
      notices.tell("The tempo must be from 20 to 400 beats a minute, or be left empty.");
    else tempoSet = commands.setTempo(typed ? Number(typed) : undefined);
  };
  byId("dance", "form").onsubmit = (event) => {
    event.preventDefault();
    void tempoSet.then(() => commands.generate());
  };

  let shown: unknown[] = [];
  return () => {
    const { settings, song } = history.present;
    fill(
      model,
      offer.models.map(({ name }) => name),
      settings.model,
    );
    fill(
      style,
      ["", ...(commands.modelNamed(settings.model)?.styles ?? [])],
      settings.style,
      "suit the tempo",
    );
    fill(fps, FRAME_RATES, String(settings.fps));
    // Work that ends must not wipe out what is being typed.
    if (settings !== shown[0]) seed.value = String(settings.seed);
    if (song !== shown[1]) bpm.value = String(song?.givenBpm ?? "");
    shown = [settings, song];
    bpm.placeholder = song && !song.givenBpm ? song.bpm.toFixed(1) : "";
    bpm.disabled = byId("generate", "button").disabled = !song;
  };
}
