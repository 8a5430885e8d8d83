import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const OFFLINE = [
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--no-proxy-server",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
];

function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const path = process.env.CHROMIUM ?? NAMES.flatMap((name) => folders.map((at) => join(at, name))).find(existsSync);
  if (!path) throw new Error("found no chromium on PATH: install it, or set CHROMIUM to its path");
  return path;
}

/** Starts a headless Chromium that reaches only loopback. WebGL is drawn in software. */
export function launch(): Promise<Browser> {
  return chromium.launch({ executablePath: findChromium(), args: [...OFFLINE, "--enable-unsafe-swiftshader"] });
}
