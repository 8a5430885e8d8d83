import { readFile } from "node:fs/promises";
import { basename, dirname, join, parse, resolve } from "node:path";
import { codecsOf } from "../formats/api.js";
import type { GenerateTypesOptions } from "../formats/api-types.js";
import type { FolderInput } from "../src/bytes/folder.js";
import type { Input } from "../src/bytes/source.js";
import { decodeText } from "../src/bytes/text.js";
import { isMessageType, type MessageType } from "../src/ros/messages/message-type.js";
import type { MsgFile } from "../src/ros/messages/msg-files.js";
import { attempt } from "./io-error.js";
import { withMsgFolders } from "./msg-path.js";
import { type Path, pathOf, resolveRecording } from "./paths.js";

const MSG_FILE = /\.msg$/i;

async function readMsgFile(path: string): Promise<MsgFile> {
  const folder = dirname(resolve(path));
  const owner = basename(basename(folder) === "msg" ? dirname(folder) : folder);
  const text = decodeText(await attempt("read", path, () => readFile(path)));
  return { path, text, type: `${owner}/${parse(path).name}`.replace(/[^\w/]/g, "_") };
}

/**
 * What `pointfield types` prints: a TypeScript module for the topics of recordings, the points of clouds, `.msg`
 * files and message types.
 */
export async function generateTypes(
  input: Input | FolderInput | Path | MessageType | readonly (Input | FolderInput | Path | MessageType)[],
  options: GenerateTypesOptions = {},
): Promise<string> {
  const inputs: (Input | FolderInput | MessageType)[] = [];
  const msgFiles: MsgFile[] = [];
  for (const each of [input].flat()) {
    const path = pathOf(each);
    if (path !== undefined && MSG_FILE.test(path)) msgFiles.push(await readMsgFile(path));
    else inputs.push(isMessageType(each) ? each : await resolveRecording(each, options.signal));
  }
  const sibling = (file: MsgFile, name: string): Promise<MsgFile | undefined> =>
    readMsgFile(join(dirname(file.path), `${name}.msg`)).catch(() => undefined);
  return (await import("../src/jobs/types.js")).printTypes(
    codecsOf(options),
    { inputs, msgFiles, sibling },
    await withMsgFolders(options),
  );
}
