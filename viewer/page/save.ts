import type { Place } from "../protocol.js";
import type { Decoder } from "./decoder.js";
import { element } from "./dom.js";
import { notify, whileBusy } from "./notices.js";
import { bytes } from "./words.js";

const DOWNLOAD_MILLISECONDS = 60_000;

/** Downloads the whole cloud at `place` of the file `name`, and lists what the format could not carry. */
export async function save(decoder: Decoder, name: string, place: Place, format: string): Promise<void> {
  const stem =
    place.topic === undefined
      ? name.replace(/\.\w+$/, "")
      : `${place.topic.replace(/^\//, "").replaceAll("/", "-")}_${String(place.index).padStart(6, "0")}`;
  const download = `${stem}.${format}`;
  try {
    const { file, losses } = await whileBusy(decoder.call("save", place, format));
    const href = URL.createObjectURL(file);
    Object.assign(element("a"), { href, download }).click();
    setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MILLISECONDS);
    notify("Saved", `${download}, ${bytes(file.size)}${losses.length === 0 ? ", with nothing lost" : ""}`);
    for (const loss of losses) notify("Loss", `${download}: ${loss}`);
  } catch (error) {
    notify("Error", `cannot save ${download}: ${(error as Error).message}`);
  }
}
