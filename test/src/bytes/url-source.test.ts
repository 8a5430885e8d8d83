import { createServer } from "node:http";
import { inspect } from "node:util";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { encodePcd, readCloud } from "../../../index.js";
import { pause } from "../../../src/bytes/back-off.js";
import { sourceOf } from "../../../src/bytes/source.js";
import { cloudOf } from "../../support/bags.js";
import { refusal } from "../../support/tools.js";

vi.mock("../../../src/bytes/back-off.js", { spy: true });
beforeEach(() => void vi.mocked(pause).mockReset().mockResolvedValue());
const waits = () => vi.mocked(pause).mock.calls.map(([milliseconds]) => milliseconds);

const FILE = Buffer.from(Array.from({ length: 1000 }, (_, i) => (i * i) % 251));
const [MONDAY, TUESDAY] = ["Mon, 01 Jan 2024 00:00:00 GMT", "Tue, 02 Jan 2024 00:00:00 GMT"];

/** Request n gets the nth answer, and all later ones the last. */
async function serve(...answers) {
  const requests = [];
  const server = createServer((request, response) => {
    answers[Math.min(requests.push(request), answers.length) - 1](request, response);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const close = () => void server.close().closeAllConnections();
  onTestFinished(close);
  const url = new URL(`http://127.0.0.1:${server.address().port}/a.pcd?token=secret`);
  return { url, requests, close, ranges: () => requests.map(({ headers }) => headers.range) };
}

/** Answers as a store does. `choose` gives the range that it sends for the one that was asked. */
function file({ bytes = FILE, headers = {}, choose = (from, to) => [from, to], showsRange = true, status = 206 } = {}) {
  return (request, response) => {
    const asked = request.headers.range?.match(/\d+/g).map(Number);
    if (!asked) return response.writeHead(200, { ...headers, "Content-Length": bytes.length }).end(bytes);
    if (asked[0] >= bytes.length) return response.writeHead(416).end("<Error/>");
    const [from, to] = choose(asked[0], asked[1] + 1);
    const part = bytes.subarray(from, to);
    const range = showsRange && { "Content-Range": `bytes ${from}-${from + part.length - 1}/${bytes.length}` };
    response.writeHead(status, { ...headers, ...range }).end(part);
  };
}

const failure = (status, headers) => (_, response) => response.writeHead(status, headers).end("<Error/>");
const drop = (request) => request.socket.destroy();
const dropAfter = (status, headers, bytes) => (request, response) =>
  response.writeHead(status, headers).write(bytes, () => request.socket.end());

async function read(url, signal) {
  return Buffer.from(await (await sourceOf(url, signal)).read(100, 800));
}
const WANTED = FILE.subarray(100, 900);

describe("a failed request", () => {
  test.each([408, 429, 500, 502, 503, 504])("with status %i is repeated", async (status) => {
    const { url, ranges } = await serve(failure(status), file(), failure(status), file());
    expect(await read(url)).toEqual(WANTED);
    expect(ranges()).toEqual(["bytes=0-0", "bytes=0-0", "bytes=100-899", "bytes=100-899"]);
  });

  test.each([400, 401, 403, 404, 501])("with status %i is not", async (status) => {
    const { url } = await serve(failure(status), file());
    await expect(read(url)).rejects.toThrow(refusal(status === 404 ? "not-found" : "io", `answered ${status}$`));
  });

  test.each([
    [failure(503), /a\.pcd: the server answered 503 \(6 attempts\)/],
    [drop, /a\.pcd: .*\(6 attempts\)/],
  ])("is given up after waits that double %#", async (answer, message) => {
    const { url, requests } = await serve(answer);
    await expect(read(url)).rejects.toThrow(refusal("io", message));
    expect(requests.length).toBe(6);
    expect(waits().map((wait) => 200 * 2 ** Math.ceil(Math.log2(wait / 200)))).toEqual([200, 400, 800, 1600, 3200]);
  });

  test("to a server that is down is given up sooner, with the reason", async () => {
    const { url, close } = await serve(file());
    close();
    await expect(read(url)).rejects.toThrow(refusal("io", /ECONNREFUSED.*\(3 attempts\)/));
  });

  test("waits as Retry-After says, in seconds or by the server's clock, up to a minute", async () => {
    const dated = { Date: MONDAY, "Retry-After": MONDAY.replace(":00 GMT", ":42 GMT") };
    const [seconds, nonsense] = [{ "Retry-After": "7" }, { "Retry-After": "soon" }];
    const { url } = await serve(failure(429, seconds), failure(503, dated), failure(503, nonsense), file());
    expect(await read(url)).toEqual(WANTED);
    expect(waits()).toEqual([7000, 42_000, expect.toSatisfy((wait) => wait > 400 && wait <= 800)]);
    const patient = await serve(failure(503, { "Retry-After": "3600" }), file());
    await expect(read(patient.url)).rejects.toThrow(refusal("io", /503 and asks to wait 3600 seconds/));
  });

  test("goes on from where the connection dropped, but starts a whole file again", async () => {
    const cut = dropAfter(206, { "Content-Range": "bytes 100-899/1000" }, FILE.subarray(100, 350));
    const { url, ranges } = await serve(file(), drop, cut, file());
    expect(await read(url)).toEqual(WANTED);
    expect(ranges().slice(1)).toEqual(["bytes=100-899", "bytes=100-899", "bytes=350-899"]);
    const whole = await serve(dropAfter(200, {}, FILE.subarray(0, 500)), (_, response) => response.end(FILE));
    expect(await read(whole.url)).toEqual(WANTED);
  });

  test("stops waiting on an abort, and leaves no timer", async () => {
    const actual = await vi.importActual("../../../src/bytes/back-off.js");
    const controller = new AbortController();
    vi.mocked(pause).mockImplementation((...args) => {
      // This clock never runs.
      vi.useFakeTimers();
      queueMicrotask(() => controller.abort());
      return actual.pause(...args);
    });
    onTestFinished(() => void vi.useRealTimers());
    const { url } = await serve(failure(503, { "Retry-After": "60" }));
    await expect(read(url, controller.signal)).rejects.toThrow(refusal("aborted", /stopped/));
    expect([waits(), vi.getTimerCount()]).toEqual([[60_000], 0]);
  });

  test("is not repeated after an abort", async () => {
    const controller = new AbortController();
    const { url } = await serve(file(), () => controller.abort());
    await expect(read(url, controller.signal)).rejects.toThrow(refusal("aborted", /stopped/));
    expect(waits()).toEqual([]);
  });
});

describe("a range", () => {
  const capped = (from, to) => [from, Math.min(to, from + 300)];
  test.each([
    ["cut short", { choose: capped }, 4],
    ["cut short, with Content-Range hidden", { choose: capped, showsRange: false }, 5],
    ["widened to blocks", { choose: (from, to) => [from & ~255, (to + 255) & ~255] }, 2],
    ["sent with status 200", { status: 200 }, 2],
    ["labelled with a coding that is none", { headers: { "Content-Encoding": "aws-chunked" } }, 2],
  ])("is read when it is %s", async (_, options, count) => {
    const { url, requests } = await serve(file(options));
    expect([await read(url), requests.length]).toEqual([WANTED, count]);
  });

  test.each([
    ["starts late", (from, to) => [from + 1, to]],
    ["ends before it was to start", () => [0, 50]],
  ])("that %s is refused", async (_, choose) => {
    const { url } = await serve(file(), file({ choose }));
    await expect(read(url)).rejects.toThrow(refusal("io", /asked for 800 bytes at byte 100, the server sent/));
  });

  test("needs no HEAD, which a signed URL refuses", async () => {
    const { url, ranges } = await serve(file({ showsRange: false }), failure(403), file({ showsRange: false }));
    expect(await read(url)).toEqual(WANTED);
    expect(ranges().at(-1)).toBe("bytes=100-899");
  });

  test("is not asked for again once the server has sent the whole file", async () => {
    const { url, requests } = await serve(file(), (_, response) => response.end(FILE));
    const source = await sourceOf(url);
    await source.read(0, 10);
    expect([Buffer.from(await source.read(100, 800)), requests.length]).toEqual([WANTED, 2]);
  });

  test("of an empty file is no error", async () => {
    expect((await sourceOf((await serve(file({ bytes: Buffer.alloc(0) }))).url)).size).toBe(0);
  });
});

describe("a file that changes", () => {
  const before = file({ headers: { ETag: '"1"', "Last-Modified": MONDAY } });
  test.each([
    ["ETag", file({ headers: { ETag: '"2"', "Last-Modified": MONDAY } })],
    ["Last-Modified", file({ headers: { "Last-Modified": TUESDAY }, showsRange: false })],
    ["size", file({ bytes: Buffer.alloc(1001) })],
    ["size", file({ bytes: Buffer.alloc(50) })],
    ["size", (_, response) => response.end(Buffer.alloc(1001))],
  ])("is noticed by its %s %#", async (sign, after) => {
    const { url } = await serve(before, after);
    await expect(read(url)).rejects.toThrow(refusal("io", `a.pcd changed while it was read: its ${sign} differs`));
  });

  test("is not a copy with the same ETag and another time", async () => {
    const { url } = await serve(before, file({ headers: { ETag: 'W/"1"', "Last-Modified": TUESDAY } }));
    expect(await read(url)).toEqual(WANTED);
  });
});

describe("a file that is stored compressed", () => {
  const stored = (coding, bytes) => file({ bytes, headers: { "Content-Encoding": coding } });
  test.each([
    ["gzip", gzipSync],
    ["br", brotliCompressSync],
  ])("with %s is fetched whole, once", async (coding, compress) => {
    const { url, ranges } = await serve(stored(coding, compress(FILE)));
    expect([await read(url), ranges()]).toEqual([WANTED, ["bytes=0-0", undefined]]);
  });

  test("only in a cache that answers later is fetched whole then", async () => {
    expect(await read((await serve(file(), stored("gzip", gzipSync(FILE)))).url)).toEqual(WANTED);
  });

  test("with zstd is decoded or refused, never read as it is", async () => {
    // A frame with one raw block of 1000 bytes.
    const frame = Buffer.concat([Buffer.from("28b52ffd0000411f00", "hex"), FILE]);
    const outcome = await read((await serve(stored("zstd", frame))).url).catch((error) => error);
    expect(outcome).toEqual(outcome instanceof Error ? refusal("unsupported", /Content-Encoding: zstd/) : WANTED);
  });
});

describe("secrets", () => {
  const withPassword = (url) => Object.assign(url, { username: "me@home", password: "secret: 100% é" });
  const logOf = (promise) =>
    promise.then(expect.unreachable, (error) => inspect(error, { depth: 9, showHidden: true }));

  test("in a URL are sent as basic authentication, and do not reach its name", async () => {
    const { url, requests } = await serve(file({ bytes: encodePcd(cloudOf([1, 2])) }));
    expect((await sourceOf(url)).name).toBe(`${url.origin}/a.pcd`);
    expect(requests[0].headers.authorization).toBeUndefined();
    expect((await readCloud(withPassword(url))).width).toBe(2);
    expect(requests.at(-1).headers.authorization).toBe(
      `Basic ${Buffer.from("me@home:secret: 100% é").toString("base64")}`,
    );
    expect((await sourceOf(url)).name).toBe(`${url.origin}/a.pcd`);
  });

  test("do not follow a redirect to another origin", async () => {
    const other = await serve(file());
    const { url } = await serve(failure(302, { Location: other.url.href }));
    expect(await read(withPassword(url))).toEqual(WANTED);
    expect(other.requests.map(({ headers }) => headers.authorization)).toEqual([undefined, undefined]);
  });

  test.each([
    ["a refusal", failure(403)],
    ["a dropped connection", drop],
    ["a redirect to no address", failure(302, { Location: "http://[?signature=secret" })],
    ["an answer that is no HTTP", (request) => request.socket.end(`what is ${request.url}?`)],
    ["a file in no format", file()],
  ])("stay out of the error and its causes after %s", async (_, answer) => {
    const log = await logOf(readCloud(withPassword((await serve(answer)).url)));
    expect(log).toContain("/a.pcd");
    expect(log).not.toContain("secret");
  });

  test("stay out of the errors of a Response", async () => {
    const url = "http://me:secret@127.0.0.1/a.pcd?token=secret#secret";
    const broken = new ReadableStream({ pull: (stream) => stream.error(new Error(`lost ${url} half way`)) });
    for (const response of [new Response(broken), new Response("", { status: 403 })]) {
      const log = await logOf(readCloud(Object.defineProperty(response, "url", { value: url })));
      expect(log).toContain("cannot read http://127.0.0.1/a.pcd: ");
      expect(log).not.toContain("secret");
    }
  });
});

describe("in a page", () => {
  beforeEach(() => {
    vi.stubGlobal("location", { origin: "http://127.0.0.1" });
    return () => vi.unstubAllGlobals();
  });

  test.each([
    ["is answered", [file()], ["bytes=0-0", "bytes=100-899"]],
    ["fails once", [drop, file()], ["bytes=0-0", undefined, "bytes=0-0", "bytes=100-899"]],
    ["fails though the server is up", [drop, file(), drop, file()], ["bytes=0-0", undefined, "bytes=0-0", undefined]],
  ])("the file is read where the first range %s", async (_, answers, asked) => {
    const { url, ranges } = await serve(...answers);
    expect([await read(url), ranges()]).toEqual([WANTED, asked]);
  });
});

test("status 300 is no answer, and is not repeated", async () => {
  const { url, requests } = await serve(failure(300));
  await expect(read(url)).rejects.toThrow(refusal("io", /the server answered 300$/));
  expect(requests).toHaveLength(1);
});
