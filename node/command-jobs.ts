// The jobs that only the command offers, on paths. Their code is loaded on first use.

import { readFile } from "node:fs/promises";
import { BUILT_IN } from "../formats/built-in.js";
import { fail, printable } from "../src/errors.js";
import type { SegmentOptions } from "../src/jobs/segment.js";
import type { Tabletop } from "../src/ops/tabletop/tabletop.js";
import { resolveOutput } from "./destination.js";
import { FILES_OF_FLAGS } from "./guard.js";
import { identityAt } from "./identity.js";
import { attempt } from "./io-error.js";
import { withMsgFolders } from "./msg-path.js";
import { resolveRecording } from "./paths.js";
import { withThreads } from "./threads.js";

/** Finds the surfaces and objects in one cloud of a file, and writes that cloud with their labels. */
export async function segmentFile(input: string, output: string, options: SegmentOptions): Promise<Tabletop> {
  const source = await resolveRecording(input, options.signal);
  const destination = await resolveOutput(output, [source], { ...options, merge: false });
  if (destination.isFolder)
    fail("bad-argument", `${printable(output)} is a folder, but the labelled cloud is one file`);
  const { segment } = await import("../src/jobs/segment.js");
  return segment(BUILT_IN, source, destination, await withMsgFolders(withThreads(options)));
}

/** All bytes of a file that a flag or an argument names. */
export async function readSmallFile(path: string): Promise<Uint8Array> {
  FILES_OF_FLAGS.add(identityAt(path));
  return new Uint8Array(await attempt("read", path, () => readFile(path)));
}
