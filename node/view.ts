import type { OpenOptions } from "../formats/api-types.js";
import { BUILT_IN } from "../formats/built-in.js";
import { checkOptionUse } from "../src/codec/check-options.js";
import { identify } from "../src/io/tell-format.js";
import { isRecording, situationOf } from "../src/jobs/convert/inputs.js";
import { OWN_OPTIONS } from "../src/jobs/options.js";
import type { FrameOptions } from "../src/ros/frames/options.js";
import { resolveFrameOptions } from "../src/ros/frames/options.js";
import { withMsgFolders } from "./msg-path.js";
import { resourcesOf, viewedAt } from "./view-files.js";
import type { ViewServer } from "./view-server.js";
import { serve } from "./view-server.js";

/** The options of the viewer's page. */
export type ViewOptions = OpenOptions & FrameOptions & { topic?: string };

/** Serves the page in the folder `assets`, with the file or recording at `path`. */
export async function startViewer(
  assets: string,
  path: string,
  options: ViewOptions,
  port?: number,
): Promise<ViewServer> {
  const viewed = await viewedAt(path);
  const known = await identify(BUILT_IN, viewed.isFolder ? viewed : viewed.files[0], options.format, undefined);
  // The page warns of the rest, where the user sees it.
  const used = isRecording(known) && OWN_OPTIONS.view;
  checkOptionUse({ ...options, onWarning: undefined }, OWN_OPTIONS.view, [used], situationOf([known]));
  await resolveFrameOptions(options);
  return serve(await resourcesOf(assets, viewed, await withMsgFolders(options)), port);
}
