import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect } from "@playwright/test";
import { DEMO_SONG, ffmpeg, largestGap, rowsOf, terpsi, test } from "./support";

const FPS = 60;
const RATE = 48000;
const START = 3.3;

/** Listens in on the speakers, and looks in on the scene through three.js's hook for debuggers. */
function spy(rate) {
  let context, tap, scene, frameBegan;
  const requestFrame = window.requestAnimationFrame;
  window.requestAnimationFrame = (draw) =>
    requestFrame((time) => {
      frameBegan = performance.now();
      draw(time);
    });
  window.AudioContext = class extends AudioContext {
    constructor() {
      super({ sampleRate: rate });
      tap = new AnalyserNode(this, { fftSize: 512 });
      tap.connect(super.destination);
      context = tap.context;
    }
    get destination() {
      return tap;
    }
  };
  window.__THREE_DEVTOOLS__ = new EventTarget();
  window.__THREE_DEVTOOLS__.addEventListener("observe", ({ detail }) => detail.isScene && (scene ??= detail));

  /** The next picture's joints, the newest samples, and how long those have still to wait for the speakers. */
  window.nextPicture = (names) =>
    new Promise((resolve) => {
      scene.onBeforeRender = () => {
        const samples = new Float32Array(tap.fftSize);
        const newest = context.currentTime;
        tap.getFloatTimeDomainData(samples);
        const { contextTime, performanceTime } = context.getOutputTimestamp();
        const ahead = newest - contextTime - (performance.now() - performanceTime) / 1000;
        const joints = names.flatMap((name) =>
          scene.getObjectByName(name).matrixWorld.elements.slice(12, 15),
        );
        // If the machine held this thread up meanwhile, the readings are not of one moment.
        const isOneMoment = newest === context.currentTime && performance.now() - frameBegan < 10;
        if (isOneMoment && ahead >= 0) resolve({ joints, samples: [...samples], ahead });
      };
    });
}

/** The second of `whole` at which `piece` ends. */
function endOf(piece, whole) {
  let best = { likeness: 0 };
  for (let first = 0; first + piece.length <= whole.length; first++) {
    let [product, power] = [0, 1e-9];
    for (let index = 0; index < piece.length; index += 4) {
      product += piece[index] * whole[first + index];
      power += whole[first + index] ** 2;
    }
    if (product / Math.sqrt(power) > best.likeness) best = { likeness: product / Math.sqrt(power), first };
  }
  return (best.first + piece.length) / RATE;
}

test.use({ offline: true, viewport: { width: 480, height: 360 } });

test("an exported page plays from a file, with pose and sound in step after each seek", async ({
  page,
  problems,
}, info) => {
  // Noise makes each moment of the song unlike any other.
  const song = info.outputPath("<script>song.flac");
  ffmpeg(
    "-i",
    DEMO_SONG,
    "-f",
    "lavfi",
    "-i",
    "anoisesrc=seed=1:amplitude=0.4,lowpass=3000,lowpass=3000",
    "-filter_complex",
    "amix",
    "-t",
    "16",
    "-ar",
    String(RATE),
    song,
  );
  const [html, npy] = ["a.html", "a.npy"].map((name) => info.outputPath(name));
  const prompt = "jump </script><b>";
  terpsi(
    "dance",
    song,
    "--start",
    String(START),
    "--fps",
    String(FPS),
    "--prompt",
    `6-9: ${prompt}`,
    "-o",
    html,
    "-o",
    npy,
  );
  const sound = new Float32Array(new Uint8Array(ffmpeg("-i", song, "-ac", "1", "-f", "f32le", "-")).buffer);
  const names = [
    "pelvis",
    "left_hip",
    "right_hip",
    "spine1",
    "left_knee",
    "right_knee",
    "spine2",
    "left_ankle",
    "right_ankle",
  ];
  const frames = rowsOf(readFileSync(npy), 72);

  await page.addInitScript(spy, RATE);
  await page.goto(pathToFileURL(html).href);
  const slider = page.getByLabel("Time");
  await slider.fill("4");
  await expect(page).toHaveTitle(/^<script>song.flac \(verve/);
  await expect(page.locator(".subtitle")).toHaveText(prompt);
  await page.screenshot({ path: info.outputPath("page.png") });
  await page.getByRole("button", { name: "Loop" }).click();
  await page.getByRole("button", { name: "Play" }).click();

  const offsets = [];
  for (const target of [7.3, 0.2, 10.01, 5.5, 12.6]) {
    await slider.fill(String(target));
    // The last one runs through the loop's end.
    await page.waitForFunction(
      (from) => (document.querySelector("input").valueAsNumber - from + 12.7) % 12.7 > 0.25,
      target,
    );
    const { joints, samples, ahead } = await page.evaluate((wanted) => window.nextPicture(wanted), names);
    const gaps = frames.map((frame) => largestGap(joints, frame));
    const posed = gaps.indexOf(Math.min(...gaps)) / FPS;
    const heard = endOf(samples, sound) - ahead - START;
    offsets.push(1000 * (posed - heard));
  }
  console.log("pose less sound, ms:", offsets.map((offset) => offset.toFixed(1)).join(" "));
  expect(Math.max(...offsets.map(Math.abs))).toBeLessThan(1000 / 30);
  expect(problems).toEqual([]);
});

test("a page with no song plays too", async ({ page, problems }, info) => {
  terpsi("motion", "wave", "--duration", "1", "-o", info.outputPath("a.html"));
  await page.goto(pathToFileURL(info.outputPath("a.html")).href);
  await page.getByRole("button", { name: "Play" }).click();
  await expect(page.locator(".clock")).toHaveText("0:01.0 / 0:01.0");
  expect(problems).toEqual([]);
});
