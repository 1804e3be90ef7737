import { element, messageOf } from "../dom";
import { formatTime, type Span } from "../time";
import type { Api, Asset, ModelOffer, Task } from "./api";
import type { Notices } from "./notices";
import { type History, type Song, type Take, takeOf } from "./project";
import { packProject, PROJECT_EXTENSION, unpackProject } from "./project_file";
import type { Showing } from "./showing";

function download(name: string, blob: Blob): void {
  const href = URL.createObjectURL(new Blob([blob], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function stemOf({ file }: Song): string {
  return file.name.replace(/\.[^.]*$/, "") || "dance";
}

function kindOf({ name }: File): "project" | "character" | "song" {
  if (/\.(terpsi|zip)$/i.test(name)) return "project";
  return /\.(glb|gltf|vrm|fbx)$/i.test(name) ? "character" : "song";
}

/** All that takes a while. One such piece of work runs at a time, and changes the project only if it succeeds. */
export class Commands {
  isBusy = false;
  /** Called when `isBusy` changes. */
  onChange?: () => void;
  /** Called when there is something new to watch from this time on. */
  onMade?: (seconds?: number) => void;
  private redone = 0;

  constructor(
    private readonly api: Api,
    private readonly history: History,
    private readonly showing: Showing,
    private readonly notices: Notices,
  ) {}

  modelNamed(name: string): ModelOffer | undefined {
    return this.api.offer.models.find((model) => model.name === name);
  }

  /** The chosen model if it can edit, and otherwise the one that can. */
  get editor(): string {
    const { model } = this.history.present.settings;
    return this.modelNamed(model)?.takes.includes("motion") ? model : this.api.offer.defaultEditor;
  }

  async open(files: File[]): Promise<void> {
    await this.work("Opening", async (task) => {
      const order = ["project", "song", "character"];
      for (const file of files.toSorted(
        (one, other) => order.indexOf(kindOf(one)) - order.indexOf(kindOf(other)),
      )) {
        if (kindOf(file) === "project") await this.openProject(task, file);
        else if (kindOf(file) === "character") await this.openCharacter(task, await this.assetOf(file));
        else await this.openSong(task, await this.assetOf(file));
      }
    });
  }

  async setTempo(givenBpm?: number): Promise<void> {
    const { song } = this.history.present;
    if (!song || song.givenBpm === givenBpm) return;
    await this.work("Finding the beats", async (task) =>
      this.history.commit({ song: await this.listen(task, song.file, givenBpm) }),
    );
  }

  async generate(): Promise<void> {
    const { song, takes } = this.history.present;
    if (!song) return;
    await this.work("Generating", async (task) => {
      const settings = { ...this.history.present.settings };
      const prompts =
        this.modelNamed(settings.model)?.takes.includes("text") === false ? [] : this.history.present.prompts;
      if (prompts.length < this.history.present.prompts.length)
        task.warn(`${settings.model} takes no prompts, so they are left out.`);
      // The same request would only give the same dance again.
      const recipe = (take: Pick<Take, "settings" | "prompts" | "bpm">) =>
        JSON.stringify([take.settings, take.prompts, take.bpm]);
      while (takes.some((take) => recipe(take) === recipe({ settings, prompts, bpm: song.bpm })))
        settings.seed++;
      this.history.amend({ settings });
      const { title, blob } = await this.api.make<{ title: string }>(
        task,
        { kind: "dance", ...settings, prompts, bpm: song.givenBpm },
        { song: song.file },
      );
      const now = this.history.present;
      const number = 1 + Math.max(0, ...now.takes.map((take) => take.number));
      const take = {
        number,
        title,
        motion: { name: `take ${number}`, blob },
        settings,
        bpm: song.bpm,
        prompts,
      };
      this.history.commit({ takes: [...now.takes, take], current: number });
      this.onMade?.();
    });
  }

  /** `keep` is "upper", "lower" or empty. */
  async redo(range: Span, text: string, keep: string): Promise<void> {
    const { song, settings } = this.history.present;
    const take = takeOf(this.history.present);
    if (!song || !take) return;
    await this.work("Redoing", async (task) => {
      const model = this.editor;
      const style = this.modelNamed(model)?.styles.includes(settings.style) ? settings.style : "";
      const seed = settings.seed + this.redone++;
      const job = {
        kind: "redo",
        model,
        ...range,
        text,
        keep,
        style,
        seed,
        fps: take.settings.fps,
        bpm: song.givenBpm,
      };
      const { blob } = await this.api.make(task, job, { song: song.file, motion: take.motion });
      const outside = take.prompts
        .flatMap((prompt) => [
          { ...prompt, to: Math.min(prompt.to, range.from) },
          { ...prompt, from: Math.max(prompt.from, range.to) },
        ])
        .filter(({ from, to }) => from < to);
      const changed = {
        ...take,
        title: `${take.title}; ${formatTime(range.from)}–${formatTime(range.to)} by ${model}`,
        motion: { ...take.motion, blob },
        prompts: text ? [...outside, { ...range, text }] : outside,
      };
      this.history.commit({
        takes: this.history.present.takes.map((other) => (other === take ? changed : other)),
      });
      this.onMade?.(Math.max(0, range.from - 1));
    });
  }

  async export(format: string): Promise<void> {
    const { song, character } = this.history.present;
    const take = takeOf(this.history.present);
    if (!song || !take) return;
    await this.work(`Exporting ${format}`, async (task) => {
      const job = {
        kind: "export",
        format,
        title: `${song.file.name} (${take.title})`,
        prompts: take.prompts,
        fps: take.settings.fps,
        bpm: song.givenBpm,
      };
      const { blob } = await this.api.make(task, job, { song: song.file, motion: take.motion, character });
      download(`${stemOf(song)}.take${take.number}${format}`, blob);
    });
  }

  /** It needs no server, and so works when that has gone. */
  async save(): Promise<void> {
    const project = this.history.present;
    const { song } = project;
    if (!song) return;
    const pack = async () => {
      download(stemOf(song) + PROJECT_EXTENSION, await packProject(project));
      this.history.saved = project;
    };
    await this.notices.run("Saving", pack, { canCancel: false });
  }

  private async work(label: string, job: (task: Task) => Promise<void>): Promise<void> {
    if (this.isBusy) return this.notices.tell("Wait for the work that is running, or cancel it.", "status");
    this.notices.clear();
    this.isBusy = true;
    this.onChange?.();
    await this.notices.run(label, job);
    this.isBusy = false;
    this.onChange?.();
  }

  /** A copy, which outlasts any change to the file. */
  private async assetOf(file: File): Promise<Asset> {
    const most = this.api.offer.mostUploadBytes;
    if (file.size > most)
      throw new Error(`${file.name}: is larger than the studio's limit of ${most / 2 ** 20} MiB`);
    const bytes = await file.arrayBuffer().catch(() => {
      throw new Error(`${file.name}: cannot be read; is it a folder?`);
    });
    return { name: file.name, blob: new Blob([bytes]) };
  }

  private async listen(task: Task, file: Asset, givenBpm?: number): Promise<Song> {
    return {
      ...(await this.api.run<Song>(task, { kind: "listen", bpm: givenBpm }, { song: file })),
      file,
      givenBpm,
    };
  }

  private async openSong(task: Task, file: Asset): Promise<void> {
    const song = await this.listen(task, file);
    await this.showing.soundOf(task, song);
    this.warnOfUnsavedWork(task);
    this.history.commit({ song, prompts: [], takes: [], current: undefined, compared: undefined });
  }

  private async openCharacter(task: Task, character: Asset): Promise<void> {
    (await this.showing.figureOf(task, takeOf(this.history.present), character)).dispose();
    this.history.commit({ character });
  }

  private async openProject(task: Task, file: File): Promise<void> {
    const project = await unpackProject(file).catch((failure: unknown) => {
      throw new Error(`${file.name}: ${messageOf(failure)}`);
    });
    if (project.song) await this.showing.soundOf(task, project.song);
    this.warnOfUnsavedWork(task);
    this.history.saved = project;
    this.history.commit(project);
  }

  private warnOfUnsavedWork(task: Task): void {
    if (this.history.hasUnsavedWork) task.warn("The earlier project was not saved. Undo brings it back.");
  }
}
