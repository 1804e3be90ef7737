// in_chromium.mjs WEB_FOLDER CHROMIUM: a page makes the same dance with the npm package as Node.js left in dances/.
import assert from "node:assert/strict";
import { readdir, readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { parse } from "node:path";

const [web, executablePath] = process.argv.slice(2);
const { chromium } = createRequire(`${web}/`)("@playwright/test");
const browser = await chromium.launch({ executablePath });
const page = await browser.newPage();
await page.route("**/*", (route) => {
  const { pathname } = new URL(route.request().url());
  return route.fulfill(
    pathname === "/" ? { body: "<!doctype html>", contentType: "text/html" } : { path: `.${pathname}` },
  );
});
await page.goto("http://localhost/");
const [name] = await readdir("songs");
const text = await page.evaluate(async (name) => {
  const { loadModel } = await import("/node_modules/terpsi/terpsi.js");
  const bytes = new Uint8Array(await (await fetch(`songs/${name}`)).arrayBuffer());
  return new TextDecoder().decode(await (await loadModel()).dance({ name, bytes }).save("dance.bvh"));
}, name);
await browser.close();
assert(text === (await readFile(`dances/${parse(name).name}.bvh`, "utf8")));
