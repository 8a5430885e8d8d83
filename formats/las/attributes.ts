import { Datatype, sizeOf } from "../../src/datatype.js";
import { type Field, fieldSize } from "../../src/field.js";

const { INT8, UINT8, INT16, UINT16, INT32, UINT32, UINT64, FLOAT32, FLOAT64 } = Datatype;

/** How a stored number becomes a value: `stored * scale + offset`. */
export interface Scaling {
  scale: number;
  offset: number;
}

/** A value as a point record stores it. */
export interface Attribute extends Field {
  /** For a part of a byte. */
  bits?: { shift: number; mask: number };
  /** For each element. */
  scalings?: readonly Scaling[];
  /** What other programs call it, where a note can give its field another name. */
  storedName?: string;
}

type AttributeSpec = [name: string, datatype: Datatype, scale?: number] | Record<string, number>;

// An object is one byte of bit fields, from the lowest bit up.
const LEGACY: AttributeSpec[] = [
  ["intensity", UINT16],
  { return_number: 3, number_of_returns: 3, scan_direction: 1, edge_of_flight_line: 1 },
  { classification: 5, synthetic: 1, key_point: 1, withheld: 1 },
  ["scan_angle_rank", INT8],
  ["user_data", UINT8],
  ["point_source_id", UINT16],
];
const TIME: AttributeSpec[] = [["gps_time", FLOAT64]];
const MODERN: AttributeSpec[] = [
  ["intensity", UINT16],
  { return_number: 4, number_of_returns: 4 },
  {
    synthetic: 1,
    key_point: 1,
    withheld: 1,
    overlap: 1,
    scanner_channel: 2,
    scan_direction: 1,
    edge_of_flight_line: 1,
  },
  ["classification", UINT8],
  ["user_data", UINT8],
  ["scan_angle", INT16, 0.006],
  ["point_source_id", UINT16],
  ...TIME,
];

/** The 16-bit colour channels. PLY viewers take `red`, `green` and `blue` to be bytes. */
export const CHANNELS: readonly string[] = ["red_16", "green_16", "blue_16"];
const COLOUR = CHANNELS.map((name): AttributeSpec => [name, UINT16]);
const INFRARED: AttributeSpec[] = [["near_infrared", UINT16]];
const WAVE: AttributeSpec[] = [
  ["wave_packet_index", UINT8],
  ["wave_packet_offset", UINT64],
  ["wave_packet_size", UINT32],
  ...["wave_return_location", "wave_dx", "wave_dy", "wave_dz"].map((name): AttributeSpec => [name, FLOAT32]),
];

/** The bytes of x, y and z, with which every record starts. */
const COORDINATE_BYTES = 12;

/** The attributes that follow the coordinates, and the length of a record without extra bytes. */
export interface PointFormat {
  attributes: readonly Attribute[];
  length: number;
}

function layOut(groups: AttributeSpec[][]): PointFormat {
  const attributes: Attribute[] = [];
  let offset = COORDINATE_BYTES;
  for (const member of groups.flat()) {
    if (Array.isArray(member)) {
      const [name, datatype, scale] = member;
      attributes.push({ name, offset, datatype, count: 1, ...(scale && { scalings: [{ scale, offset: 0 }] }) });
      offset += sizeOf(datatype);
      continue;
    }
    let shift = 0;
    for (const [name, width] of Object.entries(member)) {
      attributes.push({ name, offset, datatype: UINT8, count: 1, bits: { shift, mask: 2 ** width - 1 } });
      shift += width;
    }
    offset++;
  }
  return { attributes, length: offset };
}

/** Point formats 0 to 10. */
export const POINT_FORMATS: readonly PointFormat[] = [
  [LEGACY],
  [LEGACY, TIME],
  [LEGACY, COLOUR],
  [LEGACY, TIME, COLOUR],
  [LEGACY, TIME, WAVE],
  [LEGACY, TIME, COLOUR, WAVE],
  [MODERN],
  [MODERN, COLOUR],
  [MODERN, COLOUR, INFRARED],
  [MODERN, WAVE],
  [MODERN, COLOUR, INFRARED, WAVE],
].map(layOut);

/** The first of the point formats that came with LAS 1.4. */
export const FIRST_MODERN_FORMAT = 6;

/** The names of the coordinates. */
export const AXES: readonly string[] = ["x", "y", "z"];

/** The attributes x, y and z. */
export function coordinatesOn(grid: readonly Scaling[]): Attribute[] {
  return AXES.map((name, i) => ({ name, offset: 4 * i, datatype: INT32, count: 1, scalings: [grid[i]] }));
}

/** The datatype of the field that an attribute is read as. */
export function fieldType({ datatype, scalings }: Attribute): Datatype {
  return scalings ? FLOAT64 : datatype;
}

/** The byte after an attribute. */
export function endOf(attribute: Attribute): number {
  return attribute.offset + fieldSize(attribute);
}

/** Where a record's three colour channels start, if it has them. */
export function colourOffset(format: number): number | undefined {
  return POINT_FORMATS[format].attributes.find(({ name }) => name === CHANNELS[0])?.offset;
}
