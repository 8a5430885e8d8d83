// The jobs that only the command offers, on paths. Their code is loaded on first use.

import { readFile } from "node:fs/promises";
import { basename, dirname, join, parse, resolve } from "node:path";
import { BUILT_IN } from "../formats/built-in.js";
import { decodeText } from "../src/bytes/text.js";
import { pointCount } from "../src/cloud.js";
import { fail, printable } from "../src/errors.js";
import type { SegmentOptions } from "../src/jobs/segment.js";
import type { TypedFiles, TypesOptions } from "../src/jobs/types.js";
import type { Tabletop } from "../src/ops/tabletop/tabletop.js";
import type { MsgFile } from "../src/ros/messages/msg-files.js";
import { resolveOutput } from "./destination.js";
import { FILES_OF_FLAGS } from "./guard.js";
import { identityAt } from "./identity.js";
import { attempt } from "./io-error.js";
import { doLongWork } from "./long-work.js";
import { resolveRecording } from "./paths.js";

const SEGMENTING_PASSES = 20;

/** Finds the surfaces and objects in one cloud of a file, and writes that cloud with their labels. */
export async function segmentFile(input: string, output: string, options: SegmentOptions): Promise<Tabletop> {
  const source = await resolveRecording(input, options.signal);
  const destination = await resolveOutput(output, [source], { ...options, merge: false });
  if (destination.isFolder)
    fail("bad-argument", `${printable(output)} is a folder, but the labelled cloud is one file`);
  const { segment } = await import("../src/jobs/segment.js");
  return segment(BUILT_IN, source, destination, options, (cloud, settings) =>
    doLongWork("segmentTabletop", [cloud, settings], pointCount(cloud) * SEGMENTING_PASSES, options.signal),
  );
}

/** All bytes of a file that a flag or an argument names. */
export async function readSmallFile(path: string): Promise<Uint8Array> {
  FILES_OF_FLAGS.add(identityAt(path));
  return new Uint8Array(await attempt("read", path, () => readFile(path)));
}

const MSG_FILE = /\.msg$/i;

async function readMsgFile(path: string): Promise<MsgFile> {
  const folder = dirname(resolve(path));
  const owner = basename(basename(folder) === "msg" ? dirname(folder) : folder);
  const text = decodeText(await readSmallFile(path));
  return { path, text, type: `${owner}/${parse(path).name}`.replace(/[^\w/]/g, "_") };
}

/** A TypeScript module for these recordings, cloud files and `.msg` files. */
export async function typesOfFiles(paths: readonly string[], options: TypesOptions): Promise<string> {
  const files: TypedFiles = {
    msgFiles: await Promise.all(paths.filter((path) => MSG_FILE.test(path)).map(readMsgFile)),
    inputs: await Promise.all(paths.filter((path) => !MSG_FILE.test(path)).map((path) => resolveRecording(path))),
    sibling: (file, name) => readMsgFile(join(dirname(file.path), `${name}.msg`)).catch(() => undefined),
  };
  return (await import("../src/jobs/types.js")).printTypes(BUILT_IN, files, options);
}
