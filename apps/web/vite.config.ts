import { readFileSync } from "node:fs";
import { defineConfig, type Plugin } from "vite";

/** Puts the licences of the packages that are bundled at the head of the script. */
function notices(packages: string[]): Plugin {
  const text = packages
    .map((name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8")}`)
    .join("\n");
  return {
    name: "notices",
    generateBundle(_, files) {
      for (const file of Object.values(files))
        if (file.type === "chunk") file.code = `/*! ${text}*/\n${file.code}`;
    },
  };
}

// Two builds: the studio's page, and the one script that is written into every .html output.
export default defineConfig(({ mode }) => {
  const isPlayer = mode === "player";
  return {
    logLevel: "warn",
    plugins: [notices(isPlayer ? ["three"] : ["three", "fflate"])],
    build: {
      outDir: process.env.TERPSI_WEB_OUTPUT ?? "../../build/share/terpsi/web",
      emptyOutDir: false,
      target: "es2022",
      reportCompressedSize: false,
      chunkSizeWarningLimit: 1000,
      modulePreload: false,
      rollupOptions: isPlayer
        ? { input: "src/page.ts", output: { format: "iife", entryFileNames: "player.js" } }
        : { output: { entryFileNames: "studio.js", assetFileNames: "studio[extname]" } },
    },
  };
});
