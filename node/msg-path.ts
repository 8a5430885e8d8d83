import type { FolderInput } from "../src/bytes/folder.js";
import type { RecordingOptions } from "../src/codec/options.js";
import { pathOf } from "./paths.js";

/** The options, with the files of each folder that `msgPath` names by its path. */
export async function withMsgFolders<Options extends Pick<RecordingOptions, "msgPath" | "signal"> | undefined>(
  options: Options,
): Promise<Options> {
  if (options?.msgPath === undefined) return options;
  const { msgFoldersAt } = await import("./msg-folder.js");
  const folders: FolderInput[] = [];
  for (const place of [options.msgPath].flat()) {
    const path = pathOf(place);
    folders.push(...(path === undefined ? [place as FolderInput] : await msgFoldersAt(path, options.signal)));
  }
  return { ...options, msgPath: folders };
}
