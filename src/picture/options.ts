import type { Cloud } from "../cloud.js";
import { fail, quote } from "../errors.js";

/** The views of a cloud, the default first. */
export const VIEWS = ["iso", "top", "front", "side", "image"] as const;

/** The axes that may point up. */
export const UP_AXES = ["z", "y", "-y"] as const;

/** How a cloud is drawn. */
export interface PictureOptions {
  /** A field, or `"rgb"`, `"intensity"`, `"label"` or `"height"`. Default: the first of those four that varies. */
  color?: string;
  /** `"image"` gives each point of an organized cloud a pixel. Default: `"iso"`. */
  view?: "iso" | "top" | "front" | "side" | "image";
  /** The axis that points up. Default: `"z"`, unless the cloud looks like a camera's (`"-y"`) or a model (`"y"`). */
  up?: "z" | "y" | "-y";
  /** In pixels, each up to 8192. Default: 1200 × 800, and the cloud's own for `"image"`. */
  size?: { width: number; height: number };
}

/** Rows of red, green and blue bytes, from the top. */
export interface Picture {
  width: number;
  height: number;
  data: Uint8Array;
}

/** Makes a picture from a cloud's batches. */
export interface Drawing {
  add(batch: Cloud): void;
  finish(): Picture;
}

/** The colour where there is no point. */
export const BACKGROUND = [17, 20, 28];

/** The most pixels along a side. */
export const LONGEST_SIDE = 8192;

/** Refuses options that no picture can have. */
export function checkPictureOptions({ view, up, size, color }: PictureOptions): void {
  checkChoice("view", view, VIEWS);
  checkChoice("up axis", up, UP_AXES);
  if (color !== undefined && typeof color !== "string") fail("bad-argument", "color must be the name of a field");
  if (size === undefined) return;
  if ([size.width, size.height].every((side) => Number.isInteger(side) && side >= 1 && side <= LONGEST_SIDE)) return;
  fail("bad-argument", `a picture has 1 to ${LONGEST_SIDE} pixels a side, not ${size.width} × ${size.height}`);
}

function checkChoice(what: string, given: string | undefined, choices: readonly string[]): void {
  if (given === undefined || choices.includes(given)) return;
  fail("bad-argument", `there is no ${what} ${quote(String(given))}; the choices are ${choices.join(", ")}`);
}
