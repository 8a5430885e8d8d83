import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { convert, memorySink } from "../../node.js";
import { ROOT } from "../support/tools.js";
import { launch } from "./chromium.js";
import { CORE_FILES, FILES, isRecording, writeFiles } from "./files.js";
import { installPage, serve } from "./site.js";

const VITE = join(ROOT, "node_modules/vite/bin/vite.js");
const ENV = { PATH: process.env.PATH, NO_COLOR: "1" };
const CORS = { "Access-Control-Allow-Origin": "*" };

const root = installPage();
const files = await writeFiles(join(root, "public"));
const built = spawnSync(process.execPath, [VITE, "build"], { cwd: root, env: ENV, encoding: "utf8" });
const browser = await launch();

afterAll(async () => {
  await browser.close();
  rmSync(root, { recursive: true });
});

/** Opens the page. `run` calls one of its jobs, and `read` reads a file from the page's server or another. */
async function visit(url) {
  const page = await browser.newPage();
  const complaints = [];
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("console", (message) => /error|warning/.test(message.type()) && complaints.push(message.text()));
  await page.goto(url);
  const run = (...args) => page.evaluate((all) => globalThis.run(...all), args);
  const urlsOf = (name, from) => files[name].parts.map((part) => from + part);
  const read = (name, as, from = url) => run("read", urlsOf(name, from), as, isRecording(name));
  return { url, run, read, complaints };
}

async function expectCamera(page) {
  const { z, rgb } = await page.run("coloured", `${page.url}camera.mcap`, "/rgb/image/compressed");
  expect([z, rgb]).toEqual([[NaN, 2, 3], Array(3).fill(0xffc86500)]);
}

async function startBuilt(options) {
  return { ...(await serve(join(root, "dist"), options)), log: () => built.stdout + built.stderr };
}

async function startDev() {
  const vite = spawn(process.execPath, [VITE, "--host", "127.0.0.1", "--port", "0"], { cwd: root, env: ENV });
  let log = "";
  for (const stream of [vite.stdout, vite.stderr]) stream.on("data", (text) => (log += text));
  await vi.waitUntil(() => log.includes("http:") || vite.exitCode !== null, { timeout: 60_000 });
  return { url: /http:\S+\//.exec(log)[0], log: () => log, close: () => vite.kill() && once(vite, "exit") };
}

describe.each([
  ["built by Vite", startBuilt],
  ["under Vite's dev server", startDev],
])("a page %s", (_, start) => {
  let server: Awaited<ReturnType<typeof start>>;
  let page: Awaited<ReturnType<typeof visit>>;
  beforeAll(async () => {
    server = await start();
    page = await visit(server.url);
  });
  afterAll(() => server.close());

  test.each(FILES)("reads %s from a Blob and from a URL", async (name) => {
    expect(await page.read(name, "Blob")).toEqual(files[name].columns);
    expect(await page.read(name, "URL")).toEqual(files[name].columns);
  });

  test("colours compressed depth from a JPEG", () => expectCamera(page));

  test("decodes a message", async () => {
    expect(await page.run("message", `${page.url}text.mcap`)).toEqual({ data: "héllo" });
  });

  test.each(["out.mcap", "out.bag", "out.parquet"])("writes the same %s as Node", async (name) => {
    const sink = memorySink(name);
    await convert(join(root, "public/lz4.mcap"), sink);
    expect(await page.run("write", `${page.url}lz4.mcap`, name)).toEqual([...sink.bytes()]);
  });

  test("writes the same on the workers that it is given", async () => {
    expect(await page.run("workers")).toEqual({ isSame: true, isUsed: true });
  });

  test("runs operations", async () => {
    expect(await page.run("ops")).toEqual({ volume: expect.closeTo(8, 9), thinned: { x: [1.5], y: [2], z: [3] } });
  });

  test("tells a sound codec from a faulty one", async () => {
    expect(await page.run("law", false)).toBe("holds");
    expect(await page.run("law", true)).toMatchObject({ error: "LawError" });
  });

  test("gets no warning from Vite or the browser", () => {
    expect(server.log()).toMatch(/built in|ready in/);
    const log = server.log().replace(/^dist\/.*/gm, "");
    expect(log).not.toMatch(/externalized|node:|warn|error|resolve|doesn't exist|\(!\)/i);
    expect(page.complaints).toEqual([]);
  });
});

async function forOneTest(options) {
  const server = await startBuilt(options);
  onTestFinished(server.close);
  return server;
}

test("a server that ignores ranges sends each file once", async () => {
  const server = await forOneTest({ ranges: false });
  const page = await visit(server.url);
  for (const name of FILES) {
    expect(await page.read(name, "URL"), name).toEqual(files[name].columns);
    for (const part of files[name].parts) {
      const { length: size } = readFileSync(join(root, "public", part));
      expect(server.answers.filter(({ pathname }) => pathname === `/${part}`)).toMatchObject([{ status: 200, size }]);
    }
  }
});

test.each([
  ["shows", { ...CORS, "Access-Control-Expose-Headers": "Content-Range" }, ["GET 206"]],
  ["hides", CORS, ["GET 206", "HEAD 200"]],
])("another origin that %s Content-Range is read in ranges", async (_, headers, answers) => {
  const other = await forOneTest({ headers });
  const page = await visit((await forOneTest()).url);
  for (const name of FILES) expect(await page.read(name, "URL", other.url), name).toEqual(files[name].columns);
  expect([...new Set(other.answers.map(({ method, status }) => `${method} ${status}`))]).toEqual(answers);
});

test("another origin that stores a file gzipped sends it whole", async () => {
  const other = await forOneTest({ headers: CORS, gzip: true });
  const page = await visit((await forOneTest()).url);
  expect(await page.read("none.bag", "URL", other.url)).toEqual(files["none.bag"].columns);
});

test("another origin that fails twice is still read in ranges, with no preflight", async () => {
  const other = await forOneTest({ headers: CORS, failures: 2 });
  const page = await visit((await forOneTest()).url);
  expect(await page.read("none.bag", "URL", other.url)).toEqual(files["none.bag"].columns);
  expect([...new Set(other.answers.map(({ method, status }) => `${method} ${status}`))]).toEqual([
    "GET 206",
    "HEAD 200",
  ]);
});

test("another origin that does not allow the page is an error that says so", async () => {
  const page = await visit((await forOneTest()).url);
  const refused = await page.read("none.bag", "URL", (await forOneTest()).url);
  expect(refused).toMatchObject({ error: "io", message: expect.stringMatching(/none\.bag.*CORS/) });
});

test("under script-src 'self' the core works, and only zstd, LAZ and Draco are refused", async () => {
  expect(await (await visit((await forOneTest()).url)).run("forbidden")).toEqual([]);
  const page = await visit((await forOneTest({ headers: { "Content-Security-Policy": "script-src 'self'" } })).url);
  expect(await page.run("forbidden")).toEqual(["code", "wasm"]);
  expect(await page.run("core")).toEqual([[1, 2, 4]]);
  await expectCamera(page);
  for (const name of CORE_FILES) expect(await page.read(name, "Blob"), name).toEqual(files[name].columns);
  for (const name of FILES) {
    const refusal = expect.objectContaining({ error: "unsupported" });
    expect(await page.read(name, "URL"), name).toEqual(
      /zstd|message|laz|draco/.test(name) ? refusal : files[name].columns,
    );
  }
});

test("with 'wasm-unsafe-eval' added, everything works", async () => {
  const headers = { "Content-Security-Policy": "script-src 'self' 'wasm-unsafe-eval'" };
  const page = await visit((await forOneTest({ headers })).url);
  expect(await page.run("forbidden")).toEqual(["code"]);
  for (const name of FILES) expect(await page.read(name, "URL"), name).toEqual(files[name].columns);
  expect(await page.run("message", `${page.url}text.mcap`)).toEqual({ data: "héllo" });
});
