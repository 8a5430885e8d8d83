import type { Field } from "./field.js";

// What fields mean, under the names that PCL, ROS, PDAL, CloudCompare, laspy and E57 give them. Every writer and
// every picture asks here. The scales of colours and intensities are in levels.ts.

interface Spellings {
  /** Other names for the same thing, as keys. */
  names?: readonly string[];
  /** Keys of what can serve in its place, best first. */
  standIns?: readonly string[];
}

const SPELLINGS: Readonly<Record<string, Spellings | undefined>> = {
  intensity: { names: ["intensities"], standIns: ["reflectivity", "reflectance", "remission", "signal", "i"] },
  classification: { standIns: ["class"] },
  gps_time: { names: ["timegps"] },
  offset_time: { names: ["timeoffset"], standIns: ["t", "time", "timestamp", "stamps"] },
  return_number: { names: ["returnnum"], standIns: ["returnindex"] },
  number_of_returns: { names: ["numreturns", "returncount"] },
  scan_direction: { names: ["scandirectionflag"] },
  edge_of_flight_line: { names: ["flightlineedge"] },
  scanner_channel: { names: ["scanchannel"] },
  near_infrared: { names: ["infrared", "nir"] },
};

const CHANNELS = ["red", "green", "blue", "alpha"];
const RGB = CHANNELS.slice(0, 3);
/** The keys of red, green and blue, best first. */
const COLOURS = [
  RGB,
  RGB.map((channel) => `diffuse${channel}`),
  RGB.map((channel) => `${channel}16`),
  RGB.map((channel) => `color${channel}`),
  RGB.map((channel) => channel[0]),
];
const NORMAL_PREFIXES = ["normal_", "n", "normal", "scalar_n"];
const LABEL = /label|class(ification|_?id)?$|(^|_)(cluster|segment|instance|semantic|object)(_?id)?$/i;

/** What all spellings of a name share: `gps_time`, `GpsTime` and `scalar_Gps_Time` are `gpstime`. */
export function keyOf(name: string): string {
  return name.toLowerCase().replace(/^(?:scalar|las)_|(?<=[a-z])[ _-](?=[a-z\d])/g, "");
}

// A writer looks for dozens of meanings among what may be thousands of fields.
const fieldKeys = new WeakMap<Field, { name: string; key: string }>();

function keyOfField(field: Field): string {
  const known = fieldKeys.get(field);
  if (known?.name === field.name) return known.key;
  const key = keyOf(field.name);
  fieldKeys.set(field, { name: field.name, key });
  return key;
}

const spellingsOf = (meaning: string): string[] => [keyOf(meaning), ...(SPELLINGS[meaning]?.names ?? [])];

/** Whether a name is a spelling of `meaning`, which is named as in `gps_time`. */
export function spells(name: string, meaning: string): boolean {
  return spellingsOf(meaning).includes(keyOf(name));
}

/** The fields that hold a meaning or can stand in for it, best first. */
export function fieldsMeaning(fields: readonly Field[], meaning: string): Field[] {
  const spellings = spellingsOf(meaning);
  return [
    ...fields.filter(({ name }) => name === meaning),
    ...fields.filter((field) => field.name !== meaning && spellings.includes(keyOfField(field))),
    ...(SPELLINGS[meaning]?.standIns ?? []).flatMap((key) => fields.filter((field) => keyOfField(field) === key)),
  ];
}

/** The best field of one value for a meaning. */
export function findMeaning(fields: readonly Field[], meaning: string): Field | undefined {
  return fieldsMeaning(fields, meaning).find(({ count }) => count === 1);
}

/** Whether a field counts a pulse's returns from 0, as E57 does. */
export function countsFromZero({ name }: Field): boolean {
  return keyOf(name) === "returnindex";
}

/** Whether a field's name says that it sorts the points into classes or objects. */
export function isLabel({ name }: Field): boolean {
  return LABEL.test(name);
}

/** Red, green and blue as separate fields of any spelling and type, where all three are there. */
export function colourChannels(fields: readonly Field[]): Field[] | undefined {
  const find = (key: string): Field[] => fields.filter((f) => f.count === 1 && keyOf(f.name) === key).slice(0, 1);
  return COLOURS.map((keys) => keys.flatMap(find)).find((channels) => channels.length === 3);
}

/** Which channel a field is by its name alone, from 0 for red to 3 for alpha. Alone, `r` may be a range. */
export function channelOf({ name, count }: Field): number | undefined {
  const channel = CHANNELS.indexOf(keyOf(name).replace(/^(?:diffuse|color)/, ""));
  return channel >= 0 && count === 1 ? channel : undefined;
}

/** The x, y and z fields of each normal that a cloud has. */
export function normalFields(fields: readonly Field[]): Field[][] {
  const find = (name: string): Field | undefined =>
    fields.find((field) => field.name === name) ?? fields.find((field) => field.name.toLowerCase() === name);
  const found = NORMAL_PREFIXES.map((prefix) => ["x", "y", "z"].flatMap((axis) => find(prefix + axis) ?? []));
  return found.filter((vector) => vector.length === 3);
}
