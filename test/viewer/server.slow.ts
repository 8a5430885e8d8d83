import { once } from "node:events";
import { mkdirSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { expect, test } from "vitest";
import { encodePcd } from "../../index.js";
import { cloudOf } from "../support/bags.js";
import { pointfield, scratch } from "../support/tools.js";
import { startView } from "./support.js";

const BYTES = encodePcd(cloudOf(Array.from({ length: 200_000 }, (_, i) => i)));

async function served(...flags) {
  const path = scratch();
  writeFileSync(path("a.pcd"), BYTES);
  writeFileSync(path("other.pcd"), BYTES);
  return { path, ...(await startView(path("a.pcd"), ...flags)) };
}

/** Unlike fetch, this sends the path and the Host as they are. */
async function statusOf(url, path, headers = {}) {
  const [response] = await once(get({ host: url.hostname, port: url.port, path, headers }), "response");
  return response.resume().statusCode;
}

test("the page comes from loopback, below a new token, with a strict policy and its licences", async () => {
  const [{ url }, other] = [await served(), await served()];
  expect(url.href).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/[0-9a-f]{32}\/$/);
  expect(other.url.pathname).not.toBe(url.pathname);
  const page = await fetch(url);
  expect(await page.text()).toContain("<canvas");
  expect(page.headers.get("Content-Security-Policy")).toMatch(
    /^default-src 'none'; script-src 'self' 'wasm-unsafe-eval';/,
  );
  const licences = await (await fetch(`${url}licences.txt`)).text();
  for (const name of ["three", "@mcap/core", "laz-perf", "draco3d"])
    expect(licences).toMatch(new RegExp(`^${name} \\d`, "m"));
});

test("ranges are answered", async () => {
  const { url } = await served();
  const size = BYTES.length;
  for (const [range, status, start, end] of [
    ["bytes=0-0", 206, 0, 1],
    ["bytes=5-2500000", 206, 5, 2500001],
    ["bytes=100-", 206, 100, size],
    ["bytes=-7", 206, size - 7, size],
    [`bytes=${size - 2}-${size + 9}`, 206, size - 2, size],
    ["bytes=9-3", 200, 0, size],
    ["bytes=0-1,5-6", 200, 0, size],
  ]) {
    const response = await fetch(`${url}data/0`, { headers: { Range: range } });
    expect(response.status, range).toBe(status);
    expect(response.headers.get("Content-Range")).toBe(status === 206 ? `bytes ${start}-${end - 1}/${size}` : null);
    expect(Buffer.from(await response.arrayBuffer()).equals(BYTES.subarray(start, end)), range).toBe(true);
  }
  expect((await fetch(`${url}data/0`, { headers: { Range: `bytes=${size}-` } })).status).toBe(416);
  expect((await fetch(`${url}data/0`, { method: "HEAD" })).headers.get("Content-Length")).toBe(String(size));
});

test("nothing else is served, and nothing to another host's name", async () => {
  const { url } = await served();
  const root = url.pathname;
  const beside = ["other.pcd", "data/1", "data/../other.pcd", "../index.js", "%2e%2e/index.js", "%"];
  for (const path of ["/", "/data/0", `/${"0".repeat(32)}/data/0`, ...beside.map((name) => root + name)]) {
    expect(await statusOf(url, path), path).toBe(404);
  }
  for (const Host of ["example.test", "localhost.example.test"]) expect(await statusOf(url, root, { Host })).toBe(403);
  expect(await statusOf(url, root, { Host: "localhost:9000" })).toBe(200);
  expect((await fetch(`${url}data/0`, { method: "PUT" })).status).toBe(405);
});

test("of a folder, only the recording's files are served; a database brings its log", async () => {
  const path = scratch();
  for (const name of ["a_0.db3", "a_0.db3-wal", "a_1.mcap.zstd", "metadata.yaml", "notes.txt"]) {
    writeFileSync(path(name), name);
  }
  async function contents(input) {
    const { url } = await startView(input);
    const { files } = await (await fetch(`${url}served.json`)).json();
    return Promise.all(files.map(async ({ address }) => (await fetch(url + address)).text()));
  }
  expect(await contents(path())).toEqual(["a_0.db3", "a_0.db3-wal", "a_1.mcap.zstd", "metadata.yaml"]);
  expect(await contents(path("a_0.db3"))).toEqual(["a_0.db3", "a_0.db3-wal"]);
});

test("a file that has gone gives its reason", async () => {
  const { url, path } = await served();
  rmSync(path("a.pcd"));
  const response = await fetch(`${url}data/0`);
  expect([response.status, await response.text()]).toEqual([500, expect.stringMatching(/a\.pcd: no such file/)]);
});

test("Ctrl-C ends it cleanly, even during a download", async () => {
  const path = scratch();
  writeFileSync(path("a.pcd"), BYTES);
  truncateSync(path("a.pcd"), 2 ** 30);
  const { url, child } = await startView(path("a.pcd"));
  const unread = await fetch(`${url}data/0`);
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([0, null]);
  await expect(unread.arrayBuffer()).rejects.toThrow();
});

test("what cannot work is refused in the terminal", async () => {
  const { url, path } = await served();
  mkdirSync(path("empty"));
  writeFileSync(path("a.unknown"), Uint8Array.of(0, 1, 2));
  for (const [args, status, message] of [
    [[path("a.pcd"), "--port", url.port], 1, /port \d+: it is in use/],
    [[path("a.pcd"), "--port", "70000"], 2, /up to 65535/],
    [[path("a.pcd"), "--frame", "map"], 2, /--frame has no effect on a pcd file: it is for the clouds of a recording/],
    [[path("missing.pcd")], 1, /no such file/],
    [[path("empty")], 1, /is no rosbag2/],
    [[path("a.unknown")], 1, /tell its format/],
  ]) {
    expect(pointfield("view", ...args)).toMatchObject({ status, stderr: expect.stringMatching(message) });
  }
});
