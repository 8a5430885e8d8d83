import { dataViewOf } from "../../src/bytes/allocate.js";
import type { Cloud } from "../../src/cloud.js";
import type { Batches } from "../../src/kernels/read-rows.js";
import type { Warn } from "../../src/report.js";

/** How many points, from the first that is not black, tell whether a file's colours use all 16 bits. */
const SAMPLED_POINTS = 50_000;

/** The colour 0x00RRGGBB that three 16-bit channels show. Many writers put 8-bit values there, with `shift` 0. */
export function shownColour(record: DataView, at: number, shift: number): number {
  const red = Math.min(record.getUint16(at, true) >> shift, 0xff);
  const green = Math.min(record.getUint16(at + 2, true) >> shift, 0xff);
  return (red << 16) | (green << 8) | Math.min(record.getUint16(at + 4, true) >> shift, 0xff);
}

/**
 * The batches with their last field, `rgb`, made from the channels at `offset`. Black is black at any depth. From the
 * first other colour, batches are held back until the depth is known.
 */
export function* withShownColours(batches: Batches<Cloud>, offset: number, warn: Warn | undefined): Batches<Cloud> {
  const held: Cloud[] = [];
  let shift: number | undefined;
  let sampled = 0;
  for (const batch of batches) {
    if (!batch) {
      yield;
      continue;
    }
    let next = 0;
    if (shift === undefined) {
      if (sampled === 0) next = firstBeyond(0, batch, offset, 0);
      const wide = firstBeyond(0xff, batch, offset, next);
      sampled += wide - next;
      shift = sampled >= SAMPLED_POINTS ? 0 : wide < batch.width ? 8 : undefined;
    }
    if (shift === 0 && warn && firstBeyond(0xff, batch, offset, next) < batch.width) {
      const message =
        "the colours start as 8-bit values and then exceed 255: rgb is clipped, red_16 and the like are not";
      warn({ code: "rounded", message });
      warn = undefined;
    }
    held.push(batch);
    if (shift !== undefined || sampled === 0) for (const ready of held.splice(0)) yield pack(ready, offset, shift ?? 0);
  }
  for (const ready of held) yield pack(ready, offset, 0);
}

/** The first point from `from` that has a channel above `limit`, or else the number of points. */
function firstBeyond(limit: number, { data, width, pointStep }: Cloud, offset: number, from: number): number {
  const view = dataViewOf(data);
  for (let i = from, at = offset + from * pointStep; i < width; i++, at += pointStep) {
    if ((view.getUint16(at, true) | view.getUint16(at + 2, true) | view.getUint16(at + 4, true)) > limit) return i;
  }
  return width;
}

function pack(batch: Cloud, offset: number, shift: number): Cloud {
  const { data, pointStep } = batch;
  const view = dataViewOf(data);
  for (let at = 0; at < data.length; at += pointStep) {
    view.setUint32(at + pointStep - 4, shownColour(view, at + offset, shift), true);
  }
  return batch;
}
