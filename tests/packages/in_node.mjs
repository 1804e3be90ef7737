// Dances to songs/ into dances/ with the npm package, and tries the rest of its interface.
import assert from "node:assert/strict";
import { readdir, readFile, writeFile } from "node:fs/promises";
import { parse } from "node:path";
import { Cancelled, loadModel, skeleton, TerpsiError } from "terpsi";

const model = await loadModel();
let song;
for (const name of await readdir("songs")) {
  song = { name, bytes: await readFile(`songs/${name}`) };
  const dance = model.dance(song);
  await writeFile(`dances/${parse(name).name}.bvh`, await dance.save("dance.bvh"));
  dance.free();
}

assert(model.styles.includes("house"));
assert.equal((await skeleton())[1].name, "left_hip");
const options = {
  style: "house",
  seed: 3,
  duration: 4,
  fps: 24,
  prompts: [{ from: 0, to: 4, text: "kneel" }],
};
const kneeling = model.dance(song, options);
assert.equal(kneeling.frames, 96);
assert(kneeling.beats.length > 3);
assert(Math.min(...[1, 2, 3].map((seconds) => kneeling.pose(seconds).positions[1])) < 0.7);
const character = { name: "é.glb", bytes: await kneeling.save("a.glb") };
for (const name of ["a.fbx", "a.png", "a.html", "a.vrma", "a.vmd"])
  assert((await kneeling.save(name, character)).length > 1e4);
await assert.rejects(kneeling.save("a.mp4"), /FFmpeg/);
kneeling.free();
assert.throws(() => kneeling.pose(0), /freed/);

const samples = Float32Array.from({ length: 8000 * 8 }, (_, at) => Math.sin(at) * 0.99 ** (at % 4000));
assert.equal(model.dance({ samples, rate: 8000 }).frames, 240);
assert.throws(() => model.dance({ name: "notes.mp3", bytes: new Uint8Array(99) }), /notes\.mp3/);
assert.throws(() => model.dance(song, { progress: () => false }), Cancelled);
assert.throws(() => model.dance(song, { progress: () => JSON.parse("") }), SyntaxError);
await assert.rejects(loadModel("tango"), TerpsiError);
for (const name of ["tm2d", "mcm", "fact", "danceanyway", "unimumo"])
  assert.equal((await loadModel(name)).dance(song, { duration: 3 }).frames, 90);
