import { typeNameOf } from "../../index.js";
import type { Frame, Opened } from "../protocol.js";
import { byId, element } from "./dom.js";
import { bytes, seconds, short, whole } from "./words.js";

/** Names the file, and says what it is once it is open. */
export function showFile(name: string, opened?: Opened): void {
  document.title = `${name} · pointfield`;
  byId("name").textContent = name;
  byId("kind").textContent = opened ? `${opened.format} · ${bytes(opened.size)}` : "";
}

/** Fills in the facts of a cloud and its table of fields. */
export function showDetails({ header, points, kept, step, positions, ranges, colourField, problem }: Frame): void {
  const drawn = positions.length / 3;
  const facts = {
    Points: whole(points) + (header.height > 1 ? ` (${header.width} × ${header.height})` : ""),
    "Not finite": kept > drawn && !problem ? `${step > 1 ? "about " : ""}${whole((kept - drawn) * step)}` : undefined,
    "Point step": `${header.pointStep} bytes${header.isBigEndian ? ", big-endian" : ""}`,
    Frame: header.frameId,
    Stamp: header.stamp === undefined ? undefined : seconds(header.stamp),
  };
  byId("facts").replaceChildren(
    ...Object.entries(facts).flatMap(([term, value]) => (value ? [element("dt", term), element("dd", value)] : [])),
  );
  const rows = header.fields.map(({ name, datatype, count, offset }, i) => {
    const type = typeNameOf(datatype) + (count === 1 ? "" : `[${count}]`);
    const cells = [name, type, String(offset), ...(ranges[i]?.map(short) ?? ["", ""])];
    const row = element("tr", ...cells.map((cell) => element("td", cell)));
    row.classList.toggle("coloured", name === colourField);
    return row;
  });
  byId("fields").replaceChildren(...rows);
  byId("thinned").textContent =
    step > 1 ? `Thinned to 1 point in ${step}: drawing ${whole(drawn)} of ${whole(points)}. Saving keeps all.` : "";
}
