import { existsSync } from "node:fs";
import { defineConfig } from "@playwright/test";

const chromium = (process.env.PATH ?? "")
  .split(":")
  .map((folder) => `${folder}/chromium`)
  .find(existsSync);

export default defineConfig({
  testDir: "tests",
  outputDir: "../../build/screenshots",
  reporter: "list",
  workers: 1,
  timeout: 240_000,
  expect: { timeout: 60_000 },
  use: {
    viewport: { width: 1280, height: 720 },
    launchOptions: {
      executablePath: process.env.CHROMIUM ?? chromium,
      args: ["--disable-quic", "--disable-sync", "--enable-unsafe-swiftshader"],
    },
  },
});
