import { clamp, type Span } from "../time";

/** A source that is asked to start at once may start late, and would then be behind the clock. */
const LEAD_SECONDS = 0.05;

/** `rate` is the file's own, in Hz, so that a long song is not blown up to the sound card's. */
export function decodeSound(bytes: ArrayBuffer, rate: number): Promise<AudioBuffer> {
  return new OfflineAudioContext(1, 1, rate).decodeAudioData(bytes).catch(() => {
    throw new Error("This browser cannot play the sound.");
  });
}

function padded(sound: AudioBuffer, seconds: number): AudioBuffer {
  if (sound.duration > seconds - 0.001) return sound;
  const { numberOfChannels, sampleRate } = sound;
  const longer = new AudioBuffer({ numberOfChannels, sampleRate, length: Math.ceil(seconds * sampleRate) });
  for (let channel = 0; channel < numberOfChannels; channel++)
    longer.copyToChannel(sound.getChannelData(channel), channel);
  return longer;
}

/** The one clock. It plays the sound, and its time is that of the sample which is being heard. */
export class Playback {
  duration = 0;
  playing = false;
  private sound?: AudioBuffer;
  private loop?: Span;
  private context?: AudioContext;
  private source?: AudioBufferSourceNode;
  /** It was at `origin` when the clock read `startedAt`. */
  private origin = 0;
  private startedAt = 0;

  load(duration: number, sound?: AudioBuffer): void {
    this.pause();
    this.duration = duration;
    this.sound = sound && padded(sound, duration);
    this.origin = 0;
  }

  get time(): number {
    if (!this.playing) return this.origin;
    const time = this.origin + Math.max(0, this.clock() - this.startedAt);
    const loop = this.loop;
    return loop ? loop.from + ((time - loop.from) % (loop.to - loop.from)) : Math.min(time, this.duration);
  }

  play(): void {
    if (this.playing || this.duration === 0) return;
    const { from, to } = this.loop ?? { from: 0, to: this.duration };
    if (this.origin < from || this.origin >= to) this.origin = from;
    this.playing = true;
    this.startedAt = this.clock();
    if (!this.sound) return;
    this.context ??= new AudioContext();
    void this.context.resume();
    this.source = new AudioBufferSourceNode(this.context, {
      buffer: this.sound,
      loop: !!this.loop,
      loopStart: from,
      loopEnd: to,
    });
    this.source.connect(this.context.destination);
    this.startedAt = this.context.currentTime + LEAD_SECONDS;
    this.source.start(this.startedAt, this.origin);
  }

  pause(): void {
    this.origin = this.time;
    this.playing = false;
    this.source?.stop();
    this.source = undefined;
  }

  seek(time: number): void {
    this.change(() => (this.origin = clamp(time, 0, this.duration)));
  }

  setLoop(loop?: Span): void {
    if (loop?.from !== this.loop?.from || loop?.to !== this.loop?.to) this.change(() => (this.loop = loop));
  }

  private change(how: () => unknown): void {
    const wasPlaying = this.playing;
    this.pause();
    how();
    if (wasPlaying && (this.loop || this.origin < this.duration)) this.play();
  }

  /** Seconds. The output's own timestamp allows for the delay of the speakers. */
  private clock(): number {
    if (!this.sound) return performance.now() / 1000;
    const { contextTime, performanceTime } = this.context?.getOutputTimestamp() ?? {};
    if (!this.context || !contextTime || !performanceTime) return 0;
    return Math.min(contextTime + (performance.now() - performanceTime) / 1000, this.context.currentTime);
  }
}
