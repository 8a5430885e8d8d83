import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Las } from "copc";
import { build } from "vite";
import { expect, onTestFinished, test } from "vitest";
import { readCloud } from "../../index.js";
import { lazFile, noise, written } from "./support.js";

const file = lazFile(noise(3 * 34));

test("LAZ to LAS has the records that laz-perf's own reader gives", async () => {
  const las = (await written(await readCloud(file))).file;
  expect(las.subarray(227)).toEqual(Buffer.from(await Las.PointData.decompressFile(new Uint8Array(file))));
});

test("the fuzzer's seed is this file", () => {
  expect(readFileSync(new URL("../fuzz/seeds/points.laz", import.meta.url))).toEqual(file);
});

test("a chunk that ends on the wrong byte is refused, and the next file is read", async () => {
  await expect(readCloud(lazFile(noise(3 * 34), 50))).rejects.toMatchObject({ code: "corrupt" });
  expect((await readCloud(file)).width).toBe(6);
});

test("a Vite build with no configuration ships the WebAssembly and finds it", async () => {
  const root = mkdtempSync(join(tmpdir(), "pointfield-laz-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const library = JSON.stringify(fileURLToPath(new URL("../../index.ts", import.meta.url)));
  writeFileSync(join(root, "index.html"), '<script type="module" src="./main.js"></script>');
  writeFileSync(join(root, "main.js"), `import { readCloud } from ${library}; globalThis.readCloud = readCloud;`);
  const { output } = await build({ root, configFile: false, logLevel: "silent" });
  // The page runs in a context without Node's globals, whose server is the built folder.
  const page = `
    import { readFileSync } from "node:fs";
    import vm from "node:vm";
    const read = (url) => readFileSync("dist" + new URL(url).pathname);
    const element = { relList: { supports: () => true }, setAttribute() {}, addEventListener() {} };
    const document = { createElement: () => ({ ...element }), head: { appendChild() {} }, querySelector() {} };
    document.getElementsByTagName = document.querySelectorAll = () => [];
    const fetch = async (url) => new Response(read(url));
    const context = vm.createContext({ document, fetch, URL, TextDecoder, TextEncoder, Blob, atob });
    const modules = new Map();
    const load = (name, { identifier }) => {
      const url = new URL(name, identifier).href;
      const options = { context, identifier: url, importModuleDynamically: run };
      options.initializeImportMeta = (meta) => Object.assign(meta, { url });
      if (!modules.has(url)) modules.set(url, new vm.SourceTextModule(String(read(url)), options));
      return modules.get(url);
    };
    async function run(name, from) {
      const module = load(name, from);
      if (module.status === "unlinked") await module.link(load);
      await module.evaluate();
      return module;
    }
    await run("${output.find((chunk) => chunk.isEntry).fileName}", { identifier: "https://page.test/" });
    console.log((await vm.runInContext("readCloud(Uint8Array.of(${file.join()}))", context)).width);`;
  const flags = ["--experimental-vm-modules", "--no-warnings", "--input-type=module", "-e", page];
  expect(execFileSync(process.execPath, flags, { cwd: root, encoding: "utf8" })).toBe("6\n");
}, 60_000);
