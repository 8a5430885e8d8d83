import { checkAborted, fail, messageOf, PointfieldError } from "../errors.js";

const PARTIAL_CONTENT = 206;
const RANGE_NOT_SATISFIABLE = 416;

/** A URL as a source of ranges. */
interface UrlSource {
  size: number;
  name: string;
  read(offset: number, length: number): Uint8Array | Promise<Uint8Array>;
}

/** Reads a URL with range requests. From a server that ignores them, the whole file is fetched once and kept. */
export async function urlSource(url: URL, signal?: AbortSignal): Promise<UrlSource> {
  // The query and credentials stay out of messages, as they are often secret.
  const name = `${url.protocol}//${url.host}${url.pathname}`;

  async function request(init: RequestInit): Promise<[Response, Uint8Array]> {
    try {
      const response = await fetch(url, { ...init, signal });
      return [response, new Uint8Array(await response.arrayBuffer())];
    } catch (cause) {
      checkAborted(signal);
      // A browser does not tell a page why a request failed.
      const isForeign = url.origin !== (globalThis.location?.origin ?? url.origin);
      const hint = isForeign ? `; is the server up, and does it allow ${location.origin} by CORS?` : "";
      throw new PointfieldError("io", `cannot fetch ${name}: ${messageOf(cause)}${hint}`, { cause });
    }
  }
  const requestRange = (offset: number, length: number): Promise<[Response, Uint8Array]> =>
    request({ headers: { Range: `bytes=${offset}-${offset + length - 1}` } });
  const refuse = ({ status }: Response): never =>
    fail(status === 404 ? "not-found" : "io", `cannot fetch ${name}: the server answered ${status}`);

  const [probe, body] = await requestRange(0, 1);
  if (probe.status === RANGE_NOT_SATISFIABLE) return { size: 0, name, read: () => new Uint8Array(0) };
  if (!probe.ok) refuse(probe);
  if (probe.status !== PARTIAL_CONTENT) {
    return { size: body.length, name, read: (offset, length) => body.subarray(offset, offset + length) };
  }
  // Another origin shows Content-Range only if it chooses to, but always shows Content-Length.
  const total =
    /\/(\d+)$/.exec(probe.headers.get("Content-Range") ?? "")?.[1] ??
    (await request({ method: "HEAD" }).then(([head]) => (head.ok ? head.headers.get("Content-Length") : null))) ??
    fail("io", `cannot fetch ${name}: the server does not tell its size`);

  async function read(offset: number, length: number): Promise<Uint8Array> {
    const [response, bytes] = await requestRange(offset, length);
    if (!response.ok) refuse(response);
    if (response.headers.get("ETag") !== probe.headers.get("ETag")) fail("io", `${name} changed while it was read`);
    return response.status === PARTIAL_CONTENT ? bytes : bytes.subarray(offset, offset + length);
  }
  return { size: Number(total), name, read };
}
