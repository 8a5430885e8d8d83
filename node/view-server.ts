import { randomBytes, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { pipeline } from "node:stream/promises";
import { fail, messageOf } from "../src/errors.js";
import type { Resource } from "./view-files.js";

const LOOPBACK = "127.0.0.1";
/** Any port will do, so that the page works through a forwarded one. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;
const PIECE_BYTES = 2 ** 20;

const POLICY = [
  "default-src 'none'",
  "script-src 'self' 'wasm-unsafe-eval'",
  "worker-src 'self'",
  "connect-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
];
const HEADERS = {
  "Content-Security-Policy": POLICY.join("; "),
  "Cross-Origin-Resource-Policy": "same-origin",
  "Referrer-Policy": "no-referrer",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-store",
};

/** A running server. */
export interface ViewServer {
  /** The page's address. Whoever has it, on this machine, can read the files. */
  readonly url: string;
  close(): Promise<void>;
}

/** Serves `resources` on loopback, below an unguessable path. Port 0 takes a free one. */
export async function serve(resources: ReadonlyMap<string, Resource>, port = 0): Promise<ViewServer> {
  const root = `/${randomBytes(16).toString("hex")}/`;
  const server = createServer((request, response) => {
    // Another site can point its own name at loopback, but cannot hide that name.
    if (!LOOPBACK_HOST.test(request.headers.host ?? "")) return refuse(response, 403, "only loopback is served");
    const [path] = (request.url ?? "").split("?");
    const resource = startsWithSecret(path, root) ? resources.get(path.slice(root.length)) : undefined;
    if (!resource) return refuse(response, 404, "not found; use the whole address that pointfield view printed");
    if (request.method !== "GET" && request.method !== "HEAD") {
      return refuse(response, 405, "only GET and HEAD are answered", { Allow: "GET, HEAD" });
    }
    send(resource, request, response).catch((error) =>
      response.headersSent ? response.destroy() : refuse(response, 500, messageOf(error)),
    );
  });
  await once(server.listen(port, LOOPBACK), "listening").catch((error: NodeJS.ErrnoException) =>
    fail("io", `cannot listen on port ${port}: ${error.code === "EADDRINUSE" ? "it is in use" : error.message}`),
  );
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}${root}`,
    async close() {
      const closed = once(server.close(), "close");
      server.closeAllConnections();
      await closed;
    },
  };
}

function startsWithSecret(path: string, secret: string): boolean {
  const [given, expected] = [Buffer.from(path.slice(0, secret.length)), Buffer.from(secret)];
  return given.length === expected.length && timingSafeEqual(given, expected);
}

function refuse(response: ServerResponse, status: number, reason: string, headers = {}): void {
  response.writeHead(status, { ...HEADERS, ...headers, "Content-Type": "text/plain; charset=utf-8" }).end(reason);
}

/** The bytes that a Range header asks for. Undefined means all: HTTP lets a server ignore what it cannot parse. */
function parseRange(header: string | undefined, size: number): [start: number, end: number] | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(header ?? "") ?? [];
  if (!first) return last ? [Math.max(0, size - Number(last)), size] : undefined;
  if (!last) return [Number(first), size];
  return Number(last) < Number(first) ? undefined : [Number(first), Math.min(size, Number(last) + 1)];
}

async function send({ type, source }: Resource, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const range = parseRange(request.headers.range, source.size);
  const [start, end] = range ?? [0, source.size];
  if (range && start >= end) {
    return refuse(response, 416, `the file has ${source.size} bytes`, { "Content-Range": `bytes */${source.size}` });
  }
  const pieceAt = async (at: number): Promise<Uint8Array> => source.read(at, Math.min(PIECE_BYTES, end - at));
  // Read before the status is sent, so that the page can say why a file that has gone cannot be read.
  const first = await pieceAt(start);
  response.writeHead(range ? 206 : 200, {
    ...HEADERS,
    "Content-Type": type,
    "Content-Length": end - start,
    "Accept-Ranges": "bytes",
    ...(range && { "Content-Range": `bytes ${start}-${end - 1}/${source.size}` }),
  });
  async function* pieces(): AsyncGenerator<Uint8Array> {
    if (request.method === "HEAD") return;
    yield first;
    for (let at = start + PIECE_BYTES; at < end; at += PIECE_BYTES) yield await pieceAt(at);
  }
  await pipeline(pieces, response);
}
