import type { Prompt } from "../time";
import type { Asset } from "./api";

/** Times are in seconds. */
export interface Song {
  file: Asset;
  seconds: number;
  bpm: number;
  beats: number[];
  downbeats: number[];
  /** The steady tempo that the user asked for, if any. */
  givenBpm?: number;
}

export interface Settings {
  model: string;
  /** Empty for those that suit the tempo. */
  style: string;
  seed: number;
  fps: number;
}

export interface Take {
  number: number;
  /** What made it, and what has been redone since. */
  title: string;
  /** A .npy of frames x 99: the root, then 24 quaternions. */
  motion: Asset;
  settings: Settings;
  bpm: number;
  prompts: Prompt[];
}

/** All that is saved. It is replaced, never changed, so that an earlier one can be gone back to. */
export interface Project {
  song?: Song;
  character?: Asset;
  settings: Settings;
  /** For the next take. In order, and not overlapping. */
  prompts: Prompt[];
  takes: Take[];
  /** Take numbers. */
  current?: number;
  compared?: number;
}

export function takeOf(project: Project, number = project.current): Take | undefined {
  return project.takes.find((take) => take.number === number);
}

/** The project, with undo. */
export class History {
  /** The last that was saved or opened. */
  saved: Project;
  onChange?: () => void;
  private readonly past: Project[] = [];
  private future: Project[] = [];

  constructor(public present: Project) {
    this.saved = present;
  }

  get canUndo(): boolean {
    return this.past.length > 0;
  }

  get canRestore(): boolean {
    return this.future.length > 0;
  }

  get hasUnsavedWork(): boolean {
    const { takes, prompts } = this.present;
    return (
      takes.length + prompts.length > 0 &&
      (["takes", "prompts", "character"] as const).some((key) => this.present[key] !== this.saved[key])
    );
  }

  /** A step that can be undone. */
  commit(changes: Partial<Project>): void {
    this.past.push(this.present);
    this.future = [];
    this.amend(changes);
  }

  /** A change of view or settings, which is no step of its own. */
  amend(changes: Partial<Project>): void {
    this.present = { ...this.present, ...changes };
    this.onChange?.();
  }

  undo(): void {
    this.move(this.past, this.future);
  }

  restore(): void {
    this.move(this.future, this.past);
  }

  private move(from: Project[], to: Project[]): void {
    const next = from.pop();
    if (!next) return;
    to.push(this.present);
    this.present = next;
    this.onChange?.();
  }
}
