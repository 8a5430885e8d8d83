import type { FolderInput } from "../src/bytes/folder.js";
import type { Input } from "../src/bytes/source.js";
import { type Cloud, isCloud } from "../src/cloud.js";
import type { Difference } from "../src/diff.js";
import type { CheckOptions, CheckResult } from "../src/jobs/check.js";
import * as checking from "../src/jobs/check.js";
import type { DiffFilesOptions } from "../src/jobs/diff.js";
import * as comparing from "../src/jobs/diff.js";
import { type Path, resolveRecording } from "./paths.js";

type Subject = Cloud | Input | FolderInput | Path;

async function resolve(subject: Subject): Promise<Cloud | Input | FolderInput> {
  return isCloud(subject) ? subject : resolveRecording(subject);
}

/** The first difference between two clouds in any formats, if there is one. */
export async function diff(a: Subject, b: Subject, options?: DiffFilesOptions): Promise<Difference | undefined> {
  return comparing.diff(await resolve(a), await resolve(b), options);
}

/** Reads all of a cloud or a recording, and lists what is broken and what will trouble other tools. */
export async function check(input: Subject, options?: CheckOptions): Promise<CheckResult> {
  return checking.check(await resolve(input), options);
}
