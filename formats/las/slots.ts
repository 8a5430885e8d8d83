import type { Cloud, CloudHeader } from "../../src/cloud.js";
import { column } from "../../src/columns.js";
import { Datatype, isBigInt } from "../../src/datatype.js";
import { type Field, isColour } from "../../src/field.js";
import {
  colourScale,
  type Extent,
  extentOf,
  FULL_16_BITS,
  hullOf,
  intensityScale,
  is16Bits,
  levelsOf,
  NO_EXTENT,
  type Scale,
} from "../../src/levels.js";
import { colourChannels, countsFromZero, fieldsMeaning, findMeaning, keyOf, spells } from "../../src/meanings.js";
import { type Attribute, CHANNELS, fieldType, POINT_FORMATS } from "./attributes.js";
import { attributesOf, NAME_BYTES } from "./extra-bytes.js";
import type { LasOrigin } from "./extras.js";
import { fieldIn, type Piece } from "./pieces.js";
import { isVerbatim, storedBytes } from "./store.js";

/** A field, and the attribute that stores it. */
export type SlotPair = [Field, Attribute];

/** A standard attribute that shows a field as well as it can. The exact values are extra bytes. */
export interface Fill {
  attribute: Attribute;
  values(batch: Cloud): Float64Array;
}

/** An attribute's name in the specification. */
export function standardName({ name, storedName = name }: Attribute): string {
  return storedName;
}

/** Finds out, from the points, which field each standard attribute holds or shows. */
export class SlotSurvey {
  readonly #header: CloudHeader;
  readonly #fields: readonly Field[];
  readonly #intensity: Field[];
  readonly #channels: Field[];
  #fitting: SlotPair[];
  #intensityExtent = NO_EXTENT;
  #colourExtent = NO_EXTENT;

  /** `fields` are the header's but for the coordinates. */
  constructor(header: CloudHeader, fields: readonly Field[], origin: LasOrigin | undefined) {
    this.#header = header;
    this.#fields = fields.filter(({ name, datatype }) => name.length <= 2 * NAME_BYTES && !isBigInt(datatype));
    this.#channels = (fields.some(isColour) ? undefined : colourChannels(this.#fields)) ?? [];
    const own = origin && attributesOf(origin);
    const named = (attribute: Attribute): Field | undefined => fields.find(({ name }) => name === attribute.name);
    const inherited = (own?.extra ?? []).flatMap((attribute) => pairOf(named(attribute), attribute));
    const free = this.#fields.filter((field) => !inherited.some(([taken]) => taken === field));
    const standard = own?.standard ?? POINT_FORMATS.flatMap(({ attributes }) => attributes);
    const pairs = standard.flatMap((attribute) => {
      // What an attribute was read as goes back into it, though the exact values have the plain name.
      const shown = free.find(({ name }) => name === `las_${attribute.name}`);
      return pairOf(shown ?? named(attribute) ?? this.#spelling(free, standardName(attribute)), attribute);
    });
    this.#fitting = [...pairs, ...inherited];
    // An intensity that is stored as it stands needs no scale, and so no pass over its values.
    const isAsItStands = pairs.some((pair) => standardName(pair[1]) === "intensity" && isVerbatim(...pair));
    this.#intensity = isAsItStands ? [] : [findMeaning(this.#fields, "intensity") ?? []].flat();
  }

  #spelling(fields: readonly Field[], meaning: string): Field | undefined {
    if (!CHANNELS.includes(meaning)) return fieldsMeaning(fields, meaning).find((field) => !countsFromZero(field));
    // Other programs call the 16-bit channels red, green and blue.
    return this.#channels.find(({ name, datatype }) => `${keyOf(name)}_16` === meaning && datatype === Datatype.UINT16);
  }

  /** Takes in a piece. */
  add({ points, staged }: Piece): void {
    // Most attributes are the same in several point formats.
    const verdicts = new Map<string, boolean>();
    this.#fitting = this.#fitting.filter(([field, attribute]) => {
      const key = `${attribute.name} ${attribute.bits?.mask}`;
      const own = fieldIn(points, field);
      const fits =
        verdicts.get(key) ??
        (isVerbatim(field, attribute) || !!(staged?.wordsOf(own, attribute) ?? storedBytes(points, own, attribute)));
      verdicts.set(key, fits);
      return fits;
    });
    const extentIn = (field: Field): Extent =>
      staged?.valuesOf(fieldIn(points, field))?.extent ?? extentOf(points, [field]);
    this.#intensityExtent = hullOf([this.#intensityExtent, ...this.#intensity.map(extentIn)]);
    this.#colourExtent = hullOf([this.#colourExtent, ...this.#channels.map(extentIn)]);
  }

  /** Whether separate channels give the points a colour. */
  get hasChannels(): boolean {
    return this.#channels.length > 0;
  }

  /** The pairs that keep every value. Of points yet to come, where the survey was not whole, only the types are known. */
  fitting(isWhole: boolean): SlotPair[] {
    const isOffScale = (field: Field, { name }: Attribute): boolean =>
      this.#channels.includes(field) &&
      CHANNELS.includes(name) &&
      field.name !== name &&
      !is16Bits(this.#colourScale());
    return this.#fitting.filter(
      ([field, attribute]) => (isWhole || field.datatype === fieldType(attribute)) && !isOffScale(field, attribute),
    );
  }

  #colourScale(): Scale {
    return colourScale(this.#header, this.#channels, this.#colourExtent);
  }

  /** How to show a field in an attribute that none fits, if the cloud has one of that meaning. */
  fillFor(attribute: Attribute): Fill | undefined {
    const channel = CHANNELS.indexOf(attribute.name);
    const field = channel >= 0 ? this.#channels.at(channel) : findMeaning(this.#fields, attribute.name);
    if (!field) return undefined;
    if (channel >= 0 || attribute.name === "intensity") {
      const scale = channel >= 0 ? this.#colourScale() : intensityScale(this.#header, this.#intensityExtent);
      return { attribute, values: (batch) => levelsOf(batch, field, scale, FULL_16_BITS) };
    }
    const first = countsFromZero(field) ? 1 : 0;
    return { attribute, values: (batch) => column(batch, field.name, "float64").map((value) => value + first) };
  }
}

/** Whether a field that fits an attribute needs no other place, since the attribute is that very thing. */
export function isHeldBy([field, attribute]: SlotPair): boolean {
  const name = standardName(attribute);
  return field.name === attribute.name || CHANNELS.includes(name) || spells(field.name, name);
}

function pairOf(field: Field | undefined, attribute: Attribute): SlotPair[] {
  return field?.count === attribute.count ? [[field, attribute]] : [];
}
