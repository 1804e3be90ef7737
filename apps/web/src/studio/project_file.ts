// A project as one file: a zip of project.json and the files that it lists. docs/formats.md describes it.

import { strFromU8, strToU8, unzipSync, zipSync, type Unzipped } from "fflate";
import type { Prompt } from "../time";
import type { Asset } from "./api";
import type { Project, Settings, Song, Take } from "./project";

export const PROJECT_EXTENSION = ".terpsi";
const VERSION = 1;
const MOST_BYTES = 2 ** 31;
const MOST_SECONDS = 2 * 60 * 60 + 1;

type Fields = Record<string, unknown>;

async function sha256(bytes: Uint8Array): Promise<string> {
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes as Uint8Array<ArrayBuffer>));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

export async function packProject(project: Project): Promise<Blob> {
  const entries: Unzipped = {};
  const store = async (entry: string, { name, blob }: Asset) => {
    const bytes = (entries[entry] = new Uint8Array(await blob.arrayBuffer()));
    return { name, entry, sha256: await sha256(bytes) };
  };
  const { song, character, takes } = project;
  const description = {
    terpsi: "project",
    version: VERSION,
    ...project,
    song: song && { ...song, file: await store("song", song.file) },
    character: character && (await store("character", character)),
    takes: await Promise.all(
      takes.map(async (take) => ({ ...take, motion: await store(`takes/${take.number}.npy`, take.motion) })),
    ),
  };
  const bytes = zipSync({ "project.json": strToU8(JSON.stringify(description)), ...entries }, { level: 0 });
  if (bytes.length > MOST_BYTES)
    throw new Error("The project is larger than the limit of 2 GiB; delete some takes.");
  return new Blob([bytes]);
}

function damaged(what: string): never {
  throw new Error(`the project is damaged: ${what}`);
}

function fields(value: unknown, name: string): Fields {
  return typeof value === "object" && value ? (value as Fields) : damaged(`it has no ${name}`);
}

function text(value: unknown, name: string): string {
  return typeof value === "string" ? value : damaged(`its ${name} is not text`);
}

function number(value: unknown, name: string, most = Number.MAX_SAFE_INTEGER): number {
  return typeof value === "number" && value >= 0 && value <= most
    ? value
    : damaged(`its ${name} is not a number from 0 to ${most}`);
}

function list(value: unknown, name: string): unknown[] {
  return Array.isArray(value) ? value : damaged(`its ${name} are not a list`);
}

function readPrompts(value: unknown): Prompt[] {
  return list(value, "prompts").map((item) => {
    const prompt = fields(item, "prompt");
    return {
      from: number(prompt.from, "prompt's start"),
      to: number(prompt.to, "prompt's end"),
      text: text(prompt.text, "prompt"),
    };
  });
}

function readSettings(value: unknown): Settings {
  const { model, style, seed, fps } = fields(value, "settings");
  return {
    model: text(model, "model"),
    style: text(style, "style"),
    seed: number(seed, "seed"),
    fps: number(fps, "frame rate", 240),
  };
}

async function readAsset(value: unknown, entries: Unzipped): Promise<Asset> {
  const stored = fields(value, "file");
  const name = text(stored.name, "file name");
  const bytes = entries[text(stored.entry, "entry")];
  if (!(bytes instanceof Uint8Array) || (await sha256(bytes)) !== stored.sha256)
    damaged(`${name} is missing from it, or has changed`);
  return { name, blob: new Blob([bytes]) };
}

async function readSong(value: unknown, entries: Unzipped): Promise<Song> {
  const song = fields(value, "song");
  const times = (name: string) => list(song[name], name).map((time) => number(time, "beat"));
  return {
    file: await readAsset(song.file, entries),
    seconds: number(song.seconds, "length", MOST_SECONDS),
    bpm: number(song.bpm, "tempo"),
    beats: times("beats"),
    downbeats: times("downbeats"),
    givenBpm: song.givenBpm === undefined ? undefined : number(song.givenBpm, "tempo"),
  };
}

async function readTake(value: unknown, entries: Unzipped): Promise<Take> {
  const take = fields(value, "take");
  return {
    number: number(take.number, "take"),
    title: text(take.title, "title"),
    motion: await readAsset(take.motion, entries),
    settings: readSettings(take.settings),
    bpm: number(take.bpm, "tempo"),
    prompts: readPrompts(take.prompts),
  };
}

function unpacked(bytes: Uint8Array): [Unzipped, Fields] {
  try {
    let total = 0;
    const entries = unzipSync(bytes, { filter: ({ originalSize }) => (total += originalSize) <= MOST_BYTES });
    const description = JSON.parse(strFromU8(entries["project.json"] ?? new Uint8Array())) as Fields;
    if (description.terpsi === "project") return [entries, description];
  } catch {
    // said below
  }
  throw new Error("is not a terpsi project, or is cut short");
}

/** Throws a cause that is to follow the file's name. */
export async function unpackProject(file: Blob): Promise<Project> {
  if (file.size > MOST_BYTES) throw new Error("is larger than the limit of 2 GiB");
  const [entries, stored] = unpacked(new Uint8Array(await file.arrayBuffer()));
  const version = number(stored.version, "format version");
  if (version > VERSION)
    throw new Error(
      `the project has format version ${version}, and this terpsi reads up to ${VERSION}; update terpsi`,
    );
  const takes = await Promise.all(list(stored.takes, "takes").map((take) => readTake(take, entries)));
  const known = (value: unknown) => takes.find((take) => take.number === value)?.number;
  return {
    song: await readSong(stored.song, entries),
    character: stored.character === undefined ? undefined : await readAsset(stored.character, entries),
    settings: readSettings(stored.settings),
    prompts: readPrompts(stored.prompts),
    takes,
    current: known(stored.current),
    compared: known(stored.compared),
  };
}
