import { type Cloud, type CloudHeader, type Extra, pointCount } from "./cloud.js";
import { column } from "./columns.js";
import { Datatype, isFloat } from "./datatype.js";
import { type Field, findField } from "./field.js";

// The scales of colours and intensities. A type does not tell one: floats go to 1 or to 255, and many LAS files have
// 8-bit values in their 16-bit channels. So it is the one that the file declares, or else the one that the values show.

/** The least and the greatest of some values. */
export type Extent = readonly [least: number, greatest: number];

/** What has a scale. */
export type Level = "colour" | "intensity";

/** The values that stand for none and for full. There are several where a cloud's `scan` field chooses among them. */
export type Scale = readonly Extent[];

/** The greatest value of 16 bits. */
export const FULL_16_BITS = 0xffff;
/** The extent of no values. */
export const NO_EXTENT: Extent = [Infinity, -Infinity];

const SCALES = "scales";

/** The extra that carries the scales which a file declares. */
export function scalesExtra(format: string, scales: Partial<Record<Level, Scale>>): Extra {
  return { format, key: SCALES, followsPoints: false, info: scales, data: new Uint8Array(0) };
}

/** The cloud with this as the declared scale of a level. */
export function withScale(cloud: Cloud, level: Level, scale: Scale | undefined): Cloud {
  if (!scale) return cloud;
  const { extras = [] } = cloud;
  const { format = SCALES, info } = extras.find(({ key }) => key === SCALES) ?? {};
  const declared = scalesExtra(format, { ...(info as object), [level]: scale });
  return { ...cloud, extras: [...extras.filter(({ key }) => key !== SCALES), declared] };
}

/** The scale that a cloud's file declares. */
export function declaredScale({ extras }: CloudHeader, level: Level): Scale | undefined {
  return (extras?.find(({ key }) => key === SCALES)?.info as Partial<Record<Level, Scale>> | undefined)?.[level];
}

/** `extent`, widened to hold the finite values of these fields. */
export function extentOf(cloud: Cloud, fields: readonly Field[], [least, greatest]: Extent = NO_EXTENT): Extent {
  for (const { name } of pointCount(cloud) > 0 ? fields : []) {
    const stored = column(cloud, name);
    const values = (typeof stored[0] === "bigint" ? column(cloud, name, "float64") : stored) as Float64Array;
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (value < least && value > -Infinity) least = value;
      if (value > greatest && value < Infinity) greatest = value;
    }
  }
  return [least, greatest];
}

/** The least extent that holds all of these. */
export function hullOf(scale: Scale): Extent {
  return scale.reduce(([a, b], [least, greatest]) => [Math.min(a, least), Math.max(b, greatest)], NO_EXTENT);
}

// Limits are often written without a look at the values.
function trustedScale(header: CloudHeader, level: Level, [least, greatest]: Extent): Scale | undefined {
  const declared = declaredScale(header, level);
  const [low, high] = hullOf(declared ?? []);
  const slack = (high - low) / 1000;
  return least >= low - slack && greatest <= high + slack ? declared : undefined;
}

/** The scale of colour channels whose values span `seen`. */
export function colourScale(header: CloudHeader, [{ datatype }]: readonly Field[], seen: Extent): Scale {
  if (datatype === Datatype.UINT8) return [[0, 0xff]];
  const full = isFloat(datatype) && seen[1] < 2 ? 1 : seen[1] < 0x100 ? 0xff : FULL_16_BITS;
  return trustedScale(header, "colour", seen) ?? [[0, full]];
}

/** Whether a scale is that of 16 bits. */
export function is16Bits(scale: Scale): boolean {
  return scale.every(([none, full]) => none === 0 && full === FULL_16_BITS);
}

/** The scale of intensities that span `seen`. Counts that 16 bits hold keep their size. */
export function intensityScale(header: CloudHeader, seen: Extent): Scale {
  const [least, greatest] = seen;
  const own: Extent = least < 0 || greatest > FULL_16_BITS ? seen : [0, greatest <= 1.001 ? 1 : FULL_16_BITS];
  return trustedScale(header, "intensity", seen) ?? [own];
}

/** A field's values on the scale from 0 to `full`, not yet rounded. What lies outside is clamped, and NaN is 0. */
export function levelsOf(cloud: Cloud, { name }: Field, scale: Scale, full: number): Float64Array {
  const values = column(cloud, name, "float64");
  const scans = scale.length > 1 && findField(cloud.fields, "scan") ? column(cloud, "scan", "float64") : undefined;
  const hull = hullOf(scale);
  for (let i = 0; i < values.length; i++) {
    const extent = (scans && scale[scans[i]]) ?? hull;
    const level = ((values[i] - extent[0]) * full) / (extent[1] - extent[0]);
    values[i] = level > 0 ? Math.min(level, full) : 0;
  }
  return values;
}

/** The colour 0x00RRGGBB that each point's channels show. 16 bits give their high byte, as in a LAS viewer. */
export function shownColours(cloud: Cloud, channels: readonly Field[], scale: Scale): Uint32Array {
  const colours = new Uint32Array(pointCount(cloud));
  const [full, shift] = is16Bits(scale) ? [FULL_16_BITS, 8] : [0xff, 0];
  for (const channel of channels) {
    const levels = levelsOf(cloud, channel, scale, full);
    for (let i = 0; i < colours.length; i++) colours[i] = (colours[i] << 8) | (Math.round(levels[i]) >> shift);
  }
  return colours;
}
