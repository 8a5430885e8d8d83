import { appendFileSync, renameSync, truncateSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { readCloud as readInBrowser } from "../../../index.js";
import { column, encodePcd, openCloud, readCloud } from "../../../node.js";
import { cloudOf } from "../../support/bags.js";
import { refusal, scratch, toArray } from "../../support/tools.js";

const XS = Array.from({ length: 100 }, (_, i) => i);
const FILE = encodePcd(cloudOf(XS));
const readXs = async (input) => [...column(await readCloud(input, { batchBytes: 300 }), "x")];

async function serve(respond) {
  const server = createServer(respond);
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => server.close());
  return new URL(`http://127.0.0.1:${server.address().port}/a.pcd?token=secret`);
}

function ranges({ tellsTotal }) {
  return (request, response) => {
    if (request.method === "HEAD") return response.writeHead(200, { "Content-Length": FILE.length }).end();
    const [first, last] = request.headers.range.match(/\d+/g).map(Number);
    const headers = tellsTotal ? { "Content-Range": `bytes ${first}-${last}/${FILE.length}` } : {};
    response.writeHead(206, headers).end(FILE.subarray(first, last + 1));
  };
}

test("bytes, buffers, Blobs, paths and file URLs are all inputs", async () => {
  const path = scratch()("no-extension");
  writeFileSync(path, FILE);
  for (const input of [FILE, FILE.buffer, Buffer.from(FILE), new Blob([FILE]), path, pathToFileURL(path)]) {
    expect(await readXs(input)).toEqual(XS);
  }
});

test("a URL is read by ranges, or whole from a server that ignores them", async () => {
  expect(await readXs(await serve(ranges({ tellsTotal: true })))).toEqual(XS);
  expect(await readXs(await serve(ranges({ tellsTotal: false })))).toEqual(XS);
  expect(await readXs(await serve((_, response) => response.end(FILE)))).toEqual(XS);
});

test("failures name the input, but not its secrets", async () => {
  const url = await serve((_, response) => response.writeHead(404).end());
  await expect(readCloud(url)).rejects.toThrow(refusal("not-found", /a\.pcd: the server answered 404/));
  await expect(readCloud(scratch()("gone.pcd"))).rejects.toThrow(refusal("not-found", /gone\.pcd: no such file/));
  await expect(readInBrowser("scan.pcd")).rejects.toThrow(refusal("bad-argument", /pointfield\/node/));
  await expect(readCloud(new Uint8Array(9))).rejects.toThrow(refusal("unsupported", /tell its format/));
});

test("a file may grow while it is read, but not shrink or be replaced", async () => {
  const path = scratch();
  writeFileSync(path("a.pcd"), FILE);
  const file = await openCloud(path("a.pcd"), { batchBytes: 300 });
  appendFileSync(path("a.pcd"), "more");
  expect((await toArray(file.batches())).flatMap((batch) => [...column(batch, "x")])).toEqual(XS);
  truncateSync(path("a.pcd"), 500);
  await expect(toArray(file.batches())).rejects.toThrow(refusal("io", /shrank/));
  writeFileSync(path("b.pcd"), FILE);
  renameSync(path("b.pcd"), path("a.pcd"));
  await expect(toArray(file.batches())).rejects.toThrow(refusal("io", /replaced/));
});
