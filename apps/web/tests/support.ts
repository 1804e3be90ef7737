import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readlinkSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { test as base, expect } from "@playwright/test";

export const TERPSI = process.env.TERPSI ?? resolve("../../build/bin/terpsi");
export const DEMO_SONG = resolve("../../demo/song.opus");

export const terpsi = (...words) => execFileSync(TERPSI, words, { encoding: "utf8", stdio: "pipe" });
export const ffmpeg = (...words) =>
  execFileSync("ffmpeg", ["-v", "error", "-y", ...words], { maxBuffer: 1e9 });

/** The rows of a .npy of 32-bit floats. */
export function rowsOf(npy, columns) {
  const values = new Float32Array(new Uint8Array(npy.subarray(10 + npy.readUInt16LE(8))).buffer);
  return Array.from({ length: values.length / columns }, (_, row) =>
    values.subarray(row * columns, (row + 1) * columns),
  );
}

export const largestGap = (one, other) =>
  one.reduce((most, value, index) => Math.max(most, Math.abs(value - other[index])), 0);

/** A server with a temporary folder of its own. */
export class Studio {
  temporary = mkdtempSync(join(tmpdir(), "terpsi-test-"));

  async start(port = 0) {
    this.process = spawn(TERPSI, ["studio", "--port", String(port)], {
      env: { ...process.env, TMPDIR: this.temporary },
    });
    this.ended = once(this.process, "exit");
    let errors = "";
    this.process.stderr.on("data", (text) => (errors += text));
    const [line] = await Promise.race([once(this.process.stdout, "data"), this.ended]);
    expect(String(line), errors).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\n$/);
    this.url = String(line).trim();
    this.port = Number(new URL(this.url).port);
  }

  async stop(signal = "SIGINT") {
    this.process.kill(signal);
    return (await this.ended)[0];
  }

  /** Those that have a name, and those that it only holds open. */
  files() {
    const folder = `/proc/${this.process.pid}/fd`;
    const isOurs = (descriptor) => {
      try {
        return readlinkSync(join(folder, descriptor)).startsWith(this.temporary);
      } catch {
        return false; // closed meanwhile
      }
    };
    return { named: readdirSync(this.temporary).length, open: readdirSync(folder).filter(isOurs).length };
  }
}

export const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads the pattern
  studio: async ({}, use) => {
    const studio = new Studio();
    await studio.start();
    await use(studio);
    expect(await studio.stop()).toBe(0);
    expect(readdirSync(studio.temporary)).toEqual([]);
    rmSync(studio.temporary, { recursive: true });
  },

  /** Errors in the console, and requests to elsewhere. A test that expects some takes them out. */
  problems: async ({ page }, use) => {
    const problems = [];
    page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
    page.on("pageerror", (error) => problems.push(error.message));
    page.on(
      "request",
      (request) =>
        /^(file:|blob:|data:|http:\/\/127\.0\.0\.1:)/.test(request.url()) || problems.push(request.url()),
    );
    await use(problems);
    expect(problems).toEqual([]);
  },
});
