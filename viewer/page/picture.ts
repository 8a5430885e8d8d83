import type { UpAxis } from "../../src/picture/upright.js";
import type { Frame } from "../protocol.js";
import { byId } from "./dom.js";
import { notify } from "./notices.js";
import { Stage } from "./stage.js";
import { short } from "./words.js";

const canvas = byId<HTMLCanvasElement>("canvas");
const up = byId<HTMLSelectElement>("up");
const size = byId<HTMLInputElement>("size");
let stage: Stage | undefined;

function fit(): void {
  if (stage) byId("scale").textContent = `Grid: ${short(stage.fit(up.value as UpAxis))}`;
}

up.onchange = byId("fit").onclick = fit;
size.oninput = () => stage?.setPointSize(size.valueAsNumber);

/** Draws a cloud, or none. The first of a file or topic also sets the view and the point size. */
export function showPicture(frame?: Frame, isFirst = false): void {
  try {
    if (isFirst) stage ??= new Stage(canvas);
  } catch {
    notify("Error", "this browser has no WebGL 2, so the points cannot be drawn");
  }
  stage?.show(frame);
  if (!frame || !isFirst) return;
  up.value = frame.up;
  // The fewer the points, the larger.
  size.valueAsNumber = Math.min(6, Math.max(1.5, 500 / Math.sqrt(frame.positions.length / 3)));
  stage?.setPointSize(size.valueAsNumber);
  fit();
}
