import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { ROOT } from "../support/tools.js";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm" };

/** A new folder with the page in it and the packed package installed, as a user would have it. */
export function installPage() {
  const root = mkdtempSync(join(tmpdir(), "pointfield-page-"));
  const npm = (cwd, ...args) => execFileSync("npm", [...args, "--silent"], { cwd, encoding: "utf8" });
  // Packing in place would build again, under whatever else is using dist/.
  const copy = join(root, "package");
  mkdirSync(copy);
  const { scripts: _, ...manifest } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  writeFileSync(join(copy, "package.json"), JSON.stringify(manifest));
  cpSync(join(ROOT, "dist"), join(copy, "dist"), { recursive: true });
  const tarball = join(copy, npm(copy, "pack").trim());

  cpSync(join(ROOT, "test/browser/page"), root, { recursive: true });
  writeFileSync(join(root, "package.json"), '{ "type": "module" }');
  npm(root, "install", "--prefer-offline", "--no-audit", tarball);
  return root;
}

/** Serves a folder on loopback, and records each answer after the first `failures`. */
export async function serve(folder, { ranges = true, headers = {}, gzip = false, failures = 0 } = {}) {
  const answers = [];
  const server = createServer((request, response) => {
    const { pathname } = new URL(request.url, "http://127.0.0.1");
    const path = join(folder, pathname === "/" ? "index.html" : pathname);
    if (!existsSync(path)) return response.writeHead(404, headers).end();
    if (failures-- > 0) return response.writeHead(503, headers).end();
    const file = gzip ? gzipSync(readFileSync(path)) : readFileSync(path);
    const range = ranges && /^bytes=(\d+)-(\d+)$/.exec(request.headers.range ?? "");
    const body = range ? file.subarray(Number(range[1]), Number(range[2]) + 1) : file;
    answers.push({ method: request.method, pathname, status: range ? 206 : 200, size: body.length });
    response.writeHead(range ? 206 : 200, {
      "Content-Type": TYPES[extname(path)] ?? "application/octet-stream",
      "Content-Length": body.length,
      "Cache-Control": "no-store",
      ...(range && { "Content-Range": `bytes ${range[1]}-${Number(range[1]) + body.length - 1}/${file.length}` }),
      ...(gzip && { "Content-Encoding": "gzip" }),
      ...headers,
    });
    response.end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const close = () => server.close().closeAllConnections();
  return { url: `http://127.0.0.1:${server.address().port}/`, answers, close };
}
