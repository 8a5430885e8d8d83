import type { Cloud } from "./cloud.js";
import { pointBytes, pointCount } from "./cloud.js";
import { Datatype } from "./datatype.js";
import { convertLayout } from "./edit-fields.js";
import { fail } from "./errors.js";
import { type Field, findField, isColour, listFields, packedLayout } from "./field.js";
import { copyRuns } from "./kernels/copy.js";
import { pack, runBetween } from "./kernels/repack.js";
import { validateCloud } from "./validate.js";

/** The channels of a colour, each from 0 to 255. */
export interface Colour {
  red: number;
  green: number;
  blue: number;
  alpha: number;
}

/** The value of an `rgb` or `rgba` field, 0xAARRGGBB. Each channel is from 0 to 255, and is rounded. */
export function packRgb(red: number, green: number, blue: number, alpha = 255): number {
  if (!(Math.min(red, green, blue, alpha) >= 0 && Math.max(red, green, blue, alpha) <= 255)) {
    fail("out-of-range", `colour channels go from 0 to 255, not ${red}, ${green}, ${blue}, ${alpha}`);
  }
  return ((Math.round(alpha) << 24) | (Math.round(red) << 16) | (Math.round(green) << 8) | Math.round(blue)) >>> 0;
}

/** The channels of an `rgb` or `rgba` value. */
export function unpackRgb(packed: number): Colour {
  return { red: (packed >>> 16) & 0xff, green: (packed >>> 8) & 0xff, blue: packed & 0xff, alpha: packed >>> 24 };
}

const CHANNELS = ["red", "green", "blue", "alpha"];
const LITTLE_ENDIAN_PLACES = [2, 1, 0, 3];

/** The bytes of a little-endian packed colour as four fields: red, green, blue and alpha. */
export function channelsOf(colour: Field): Field[] {
  return CHANNELS.map((name, i) => ({
    name,
    offset: colour.offset + LITTLE_ENDIAN_PLACES[i],
    datatype: Datatype.UINT8,
    count: 1,
  }));
}

/** The uint8 fields red, green, blue and perhaps alpha, where they could become one packed colour. */
export function findChannels(fields: readonly Field[]): Field[] | undefined {
  const [red, green, blue, alpha] = CHANNELS.map((name) =>
    fields.find((field) => field.name === name && field.datatype === Datatype.UINT8 && field.count === 1),
  );
  if (!red || !green || !blue || findField(fields, alpha ? "rgba" : "rgb")) return undefined;
  return alpha ? [red, green, blue, alpha] : [red, green, blue];
}

/** A copy in which uint8 `red`, `green` and `blue` are one `rgb` field, or one `rgba` field with `alpha`. */
export function mergeRgb(cloud: Cloud): Cloud {
  validateCloud(cloud);
  const channels =
    findChannels(cloud.fields) ??
    fail("field-mismatch", `expected uint8 red, green and blue and no packed colour; ${listFields(cloud.fields)}`);
  // These are the types that PCL declares.
  const colour =
    channels.length === 4
      ? { name: "rgba", datatype: Datatype.UINT32, count: 1 }
      : { name: "rgb", datatype: Datatype.FLOAT32, count: 1 };
  const kept = cloud.fields.filter((field) => !channels.includes(field, 1));
  const place = kept.indexOf(channels[0]);
  const layout = packedLayout(kept.map((field, i) => (i === place ? colour : field)));
  const sources = kept.map((field, i) => (i === place ? undefined : field));
  const merged = convertLayout(cloud, sources, layout);
  const targets = channelsOf(layout.fields[place]);
  const runs = channels.map((channel, i) => runBetween(cloud, channel, merged, targets[i]));
  copyRuns(pointBytes(cloud), merged.data, runs, pointCount(cloud));
  return merged;
}

/** The cloud with `rgb` as uint8 `red`, `green` and `blue`, or `rgba` as those and `alpha`. It may share bytes. */
export function splitRgb(cloud: Cloud): Cloud {
  validateCloud(cloud);
  const source = cloud.isBigEndian ? pack(cloud) : cloud;
  const colour =
    source.fields.find(isColour) ?? fail("field-mismatch", `expected rgb or rgba; ${listFields(cloud.fields)}`);
  const channels = channelsOf(colour).slice(0, colour.name.length);
  const split = { ...source, fields: source.fields.flatMap((field) => (field === colour ? channels : field)) };
  validateCloud(split);
  return split;
}
