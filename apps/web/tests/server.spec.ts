import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { expect } from "@playwright/test";
import { DEMO_SONG, TERPSI, test } from "./support";

const post = (studio, address, body) => fetch(`${studio.url}api/${address}`, { method: "POST", body });
const upload = async (studio, name, bytes) =>
  (await (await post(studio, `files?${new URLSearchParams({ name })}`, bytes)).json()).id;
const submit = (studio, job) => post(studio, "jobs", JSON.stringify(job));
const statusOf = async (studio, id) => (await fetch(`${studio.url}api/jobs/${id}`)).json();
const cancel = (studio, id) => fetch(`${studio.url}api/jobs/${id}`, { method: "DELETE" });

async function endOf(studio, id) {
  await expect
    .poll(async () => (await statusOf(studio, id)).state, { intervals: [30] })
    .toMatch(/done|failed|cancelled/);
  return statusOf(studio, id);
}

async function outcomeOf(studio, job) {
  const { id, error } = await (await submit(studio, job)).json();
  return error ?? (await endOf(studio, id)).error;
}

/** The statuses of all the answers to these lines, sent as they are. */
async function answersTo(studio, lines, body = "") {
  const socket = connect(studio.port, "127.0.0.1");
  let text = "";
  socket.on("data", (piece) => (text += piece)).on("error", () => undefined);
  socket.write(`${lines.join("\r\n")}\r\n\r\n${body}`);
  await new Promise((resolve) => socket.on("close", resolve));
  return [...text.matchAll(/HTTP\/1\.1 (\d+)/g)].map((match) => Number(match[1]));
}

test("twenty requests at once, cancels and a broken upload leave it answering, and no file", async ({
  studio,
}) => {
  const bytes = readFileSync(DEMO_SONG);
  const songs = await Promise.all(Array.from({ length: 20 }, () => upload(studio, "song.opus", bytes)));
  expect(new Set(songs).size).toBe(20);
  await Promise.all(songs.slice(1).map((id) => fetch(`${studio.url}api/files/${id}`, { method: "DELETE" })));

  const slowJob = { kind: "dance", model: "unimumo", song: songs[0] };
  const { id: running } = await (await submit(studio, slowJob)).json();
  await expect.poll(async () => (await statusOf(studio, running)).step, { intervals: [30] }).toBe("dancing");
  const answers = await Promise.all(Array.from({ length: 20 }, () => submit(studio, slowJob)));
  expect(answers.map(({ status }) => status).sort()).toEqual([...Array(8).fill(201), ...Array(12).fill(429)]);
  const waiting = (await Promise.all(answers.map((answer) => answer.json()))).flatMap(({ id }) => id ?? []);
  for (const id of [...waiting, running]) await cancel(studio, id);
  for (const id of [...waiting, running]) expect((await endOf(studio, id)).state).toBe("cancelled");

  const socket = connect(studio.port, "127.0.0.1");
  socket.write(
    `POST /api/files HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9000000\r\n\r\n${"x".repeat(100000)}`,
  );
  await expect.poll(() => studio.files()).toEqual({ named: 0, open: 2 });
  socket.destroy();
  await expect.poll(() => studio.files()).toEqual({ named: 0, open: 1 });
  expect(await outcomeOf(studio, { kind: "listen", song: songs[0] })).toBe("");
  await submit(studio, slowJob); // which stopping has to cancel
});

test("it answers only its own page, within limits, and reads no path", async ({ studio }, info) => {
  const host = `Host: 127.0.0.1:${studio.port}`;
  const inner = `GET /api/offer HTTP/1.1\r\n${host}\r\n\r\n`;
  for (const [status, lines, body] of [
    [200, ["GET / HTTP/1.1", "Host: localhost:9", "Origin: http://localhost:9"]],
    [200, ["GET /api/offer HTTP/1.1", host, "Range: bytes=900000-,5-1000000"]],
    [403, ["GET / HTTP/1.1", "Host: other.example"]],
    [403, ["GET / HTTP/1.1", "Host: localhost.other.example"]],
    [403, ["GET / HTTP/1.0"]],
    [403, ["GET /api/offer HTTP/1.1", host, "Origin: null"]],
    [403, ["GET /api/offer HTTP/1.1", host, "Origin: http://127.0.0.1:9"]],
    [403, ["GET /api/offer HTTP/1.1", host, "Sec-Fetch-Site: cross-site"]],
    [
      403,
      ["POST /api/jobs HTTP/1.1", host, "Origin: http://other.example", `Content-Length: ${inner.length}`],
      inner,
    ],
    [413, ["POST /api/files HTTP/1.1", host, `Content-Length: ${2 ** 29 + 1}`]],
    [413, ["POST /api/jobs HTTP/1.1", host, "Content-Length: 2000000"]],
    [411, ["POST /api/files HTTP/1.1", host, "Transfer-Encoding: chunked"]],
    [415, ["POST /api/files HTTP/1.1", host, "Content-Length: 0", "Content-Encoding: gzip"]],
    [404, ["GET /../weights/tm2d.safetensors HTTP/1.1", host]],
  ])
    expect(await answersTo(studio, lines, body), lines.join()).toEqual([status]);

  const listening = readFileSync("/proc/net/tcp", "utf8").match(
    new RegExp(`(\\w+):${studio.port.toString(16).padStart(4, "0")} 0+:0+ 0A`, "i"),
  );
  expect(listening[1]).toBe("0100007F");
  expect(String(spawnSync(TERPSI, ["studio", "--port", String(studio.port)]).stderr)).toContain("is taken");

  const song = await upload(studio, "../../song.opus", readFileSync(DEMO_SONG));
  writeFileSync(info.outputPath("private.bin"), "private");
  const naming = (uri) =>
    upload(studio, "a.gltf", JSON.stringify({ asset: { version: "2.0" }, buffers: [{ uri }] }));
  for (const [job, cause] of [
    [{ kind: "listen", song: DEMO_SONG }, "does not have this file"],
    [{ kind: "dance", song, model: "../weights/tm2d.safetensors" }, "has no model"],
    [{ kind: "export", format: "/../a.glb" }, "the format must be one of"],
    [
      { kind: "export", format: ".glb", character: await naming(info.outputPath("private.bin")) },
      "outside its folder",
    ],
    [
      { kind: "export", format: ".glb", character: await naming("a.bin") },
      "a.gltf: it needs a.bin: cannot be read",
    ],
    [{ kind: "export", format: ".glb", motion: song, fps: 30 }, "../../song.opus: "],
    [{ kind: "dance", song, seed: -1 }, "the seed must be a whole number"],
    [{ kind: "dance", song, prompts: [{ from: 1 }] }, "a field that is missing"],
    [{ kind: "dance" }, "names no song"],
    [[], "must be a JSON object"],
  ])
    expect(await outcomeOf(studio, job)).toContain(cause);
  await once(connect(studio.port, "127.0.0.1").unref(), "connect"); // a silent client must not keep it from stopping
});
