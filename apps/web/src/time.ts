/** In seconds. */
export interface Span {
  from: number;
  to: number;
}

export interface Prompt extends Span {
  text: string;
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high);
}

/** "1:06.5", with so many decimals. */
export function formatTime(seconds: number, decimals = 1): string {
  const rounded = Number(seconds.toFixed(decimals));
  const rest = (rounded % 60).toFixed(decimals).padStart(decimals > 0 ? decimals + 3 : 2, "0");
  return `${Math.floor(rounded / 60)}:${rest}`;
}

/** From "6", "6.5", "6,5 s", "1:06.5" or "1:01:06". */
export function parseTime(typed: string): number | undefined {
  const text = typed.normalize("NFKC").trim().replace(",", ".").replace(/\s*s$/i, "");
  if (!/^(\d+:){0,2}(\d+\.?\d*|\.\d+)$/.test(text)) return undefined;
  return text.split(":").reduce((total, part) => 60 * total + Number(part), 0);
}

/** The times that ranges snap to: the beats, and both ends. Without beats, every half second. */
export class Grid {
  private readonly times: number[];

  constructor(beats: number[], seconds: number) {
    const marks = beats.length > 1 ? beats : Array.from({ length: 2 * seconds }, (_, index) => index / 2);
    this.times = [0, ...marks.filter((time) => time > 0.1 && time < seconds - 0.1), seconds];
  }

  /** The place of the nearest. */
  indexOf(time: number): number {
    const next = this.times.findIndex((mark) => mark >= time);
    if (next < 0) return this.times.length - 1;
    return next > 0 && time - this.at(next - 1) < this.at(next) - time ? next - 1 : next;
  }

  at(index: number): number {
    return this.times[clamp(index, 0, this.times.length - 1)] ?? 0;
  }

  /** The nearest, or so many `beats` on from it. */
  snap(time: number, beats = 0): number {
    return this.at(this.indexOf(time) + beats);
  }
}
