import { Figure } from "../player/figure";
import { decodeSound } from "../player/playback";
import type { Player } from "../player/player";
import { Grid } from "../time";
import type { Api, Asset, Task } from "./api";
import type { Notices } from "./notices";
import { type Project, type Song, type Take, takeOf } from "./project";

interface Shown {
  motion?: Asset;
  character?: Asset;
  figure: Figure;
}

/** Keeps the player on the project's song and takes. A take is shown from the .glb that it exports as. */
export class Showing {
  onSound?: (sound?: AudioBuffer) => void;
  private readonly sounds = new WeakMap<Asset, { blob: Blob; rate: number }>();
  private readonly figures = new WeakMap<Asset, { character?: Asset; blob: Blob }>();
  private song?: Asset;
  private shown: Shown[] = [];
  private wanted?: Project;
  private queue = Promise.resolve();

  constructor(
    private readonly api: Api,
    private readonly player: Player,
    private readonly notices: Notices,
  ) {}

  update(project: Project): void {
    const before = this.wanted;
    this.wanted = project;
    if (
      before &&
      (["song", "character", "takes", "current", "compared"] as const).every(
        (key) => before[key] === project[key],
      )
    )
      return;
    this.queue = this.queue.then(() =>
      this.notices.run("Setting the stage", (task) => this.catchUp(task), { canCancel: false }),
    );
  }

  whenShown(action: () => void): void {
    this.queue = this.queue.then(action);
  }

  /** It is kept, so that work which can be cancelled may fetch it ahead. */
  async soundOf(task: Task, song: Song): Promise<{ blob: Blob; rate: number }> {
    const sound =
      this.sounds.get(song.file) ??
      (await this.api.make<{ rate: number }>(
        task,
        { kind: "sound", bpm: song.givenBpm },
        { song: song.file },
      ));
    this.sounds.set(song.file, sound);
    return sound;
  }

  /** Without a take, the character stands. */
  async figureOf(task: Task, take?: Take, character?: Asset): Promise<Figure> {
    let made = take && this.figures.get(take.motion);
    if (!made || made.character !== character) {
      const { blob } = await this.api.make(
        task,
        { kind: "export", format: ".glb", toShow: true, fps: take?.settings.fps },
        { motion: take?.motion, character },
      );
      made = { character, blob };
      if (take) this.figures.set(take.motion, made);
    }
    return Figure.from(await made.blob.arrayBuffer());
  }

  private async catchUp(task: Task): Promise<void> {
    const project = this.wanted;
    if (!project) return;
    try {
      await this.showSong(task, project.song);
      await this.showTakes(task, project);
    } catch (failure) {
      if (this.wanted === project) this.wanted = undefined; // so that the next change tries again
      throw failure;
    }
  }

  private async showSong(task: Task, song?: Song): Promise<void> {
    this.player.grid = new Grid(song?.beats ?? [], song?.seconds ?? 0);
    if (song?.file === this.song) return;
    const packed = song && (await this.soundOf(task, song));
    const sound = packed && (await decodeSound(await packed.blob.arrayBuffer(), packed.rate));
    this.player.playback.load(song?.seconds ?? 0, sound);
    this.song = song?.file;
    this.onSound?.(sound);
  }

  private async showTakes(task: Task, project: Project): Promise<void> {
    const { character, compared } = project;
    const takes = compared === undefined ? [takeOf(project)] : [takeOf(project), takeOf(project, compared)];
    const views = [];
    for (const take of takes) {
      const kept = this.shown.find((shown) => shown.motion === take?.motion && shown.character === character);
      views.push({
        motion: take?.motion,
        character,
        figure: kept?.figure ?? (await this.figureOf(task, take, character)),
        title: take ? `Take ${take.number} · ${take.title}` : "",
        fps: take?.settings.fps ?? 30,
        subtitles: take?.prompts ?? [],
      });
    }
    this.shown = views;
    this.player.show(views);
  }
}
