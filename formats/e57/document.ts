import { parseFloat64 } from "../../src/bytes/decimal.js";
import { parseXml } from "../../src/bytes/parse-xml.js";
import { childrenOf, PROTOTYPE, type XmlElement } from "../../src/bytes/xml-element.js";
import type { Pose } from "../../src/cloud.js";
import { fail, located, quote } from "../../src/errors.js";
import type { Extent, Level } from "../../src/levels.js";
import { isIdentity } from "../../src/pose.js";
import type { Warn } from "../../src/report.js";
import { normalizePose, poseOf } from "../../src/rigid.js";

/** A number of a scan's prototype: its value in each record takes `bits` bits of a stream of its own. */
export interface RecordMember {
  name: string;
  /** Which of a packet's streams is its own. */
  stream: number;
  bits: number;
  /** Floats have none. */
  range?: readonly [bigint, bigint];
  scaling?: { scale: number; offset: number };
}

/** One entry of `data3D`. */
export interface Scan {
  index: number;
  name: string;
  count: number;
  fileOffset: number;
  /** Absent where it moves nothing. */
  pose?: Pose;
  members: RecordMember[];
  /** The values that stand for none and for full, where the scan says. */
  limits: Record<Level, Extent | undefined>;
  /** The names of the members that are text. Each has a stream too. */
  texts: string[];
}

/** What the XML section says. */
export interface Document {
  scans: Scan[];
  images: number;
  hasCoordinateSystem: boolean;
}

/** Reads the XML section. */
export function parseDocument(xml: string, warn: Warn | undefined): Document {
  const root = required(parseXml(xml.replaceAll("\0", ""), "the XML section"), "e57Root");
  const scans = itemsOf(root, "data3D").map((scan, index) => {
    try {
      return scanOf(scan, index, warn);
    } catch (error) {
      throw located(error, `scan ${index}`);
    }
  });
  const hasCoordinateSystem = textOf(childOf(root, "coordinateMetadata")) !== "";
  return { scans, images: itemsOf(root, "images2D").length, hasCoordinateSystem };
}

function scanOf(element: XmlElement, index: number, warn: Warn | undefined): Scan {
  const points = required(element, "points");
  if (itemsOf(points, "codecs").some((codec) => !childOf(codec, "bitPackCodec"))) {
    fail("unsupported", "its points are packed by another codec than bitPackCodec");
  }
  const [count, fileOffset] = ["recordCount", "fileOffset"].map((name) => {
    const value = Number(integerOf(points[`@${name}`], name));
    return value >= 0 ? value : fail("bad-header", `its ${name} is ${value}`);
  });
  const leaves = leavesOf(required(points, PROTOTYPE), "");
  return {
    index,
    name: textOf(childOf(element, "name")),
    count,
    fileOffset,
    pose: scanPose(childOf(element, "pose") ?? {}, index, warn),
    members: leaves.flatMap(([name, leaf], stream) => (leaf["@type"] === "String" ? [] : memberOf(name, leaf, stream))),
    limits: {
      colour: limitsIn(childOf(element, "colorLimits")),
      intensity: limitsIn(childOf(element, "intensityLimits")),
    },
    texts: leaves.filter(([, leaf]) => leaf["@type"] === "String").map(([name]) => name),
  };
}

// Limits only scale what is shown, so those that make no sense are passed over. The channels share the widest.
function limitsIn(element: XmlElement = {}): Extent | undefined {
  const ends = (suffix: string): number[] =>
    Object.keys(element)
      .filter((name) => name.endsWith(suffix))
      .flatMap((name) => childrenOf(element, name))
      .map((end) => Number(textOf(end)) * Number(end["@scale"] ?? 1) + Number(end["@offset"] ?? 0));
  const [least, greatest] = [Math.min(...ends("Minimum")), Math.max(...ends("Maximum"))];
  // Some writers give the limits of the type.
  return least < greatest && greatest - least <= 2 ** 32 ? [least, greatest] : undefined;
}

// Streams follow the leaves of the prototype, depth first.
function leavesOf(element: XmlElement, path: string): [string, XmlElement][] {
  const type = element["@type"];
  if (type !== "Structure" && type !== "Vector") return [[path, element]];
  return Object.keys(element)
    .filter((key) => !/^[@#?]/.test(key))
    .flatMap((key) => {
      const children = childrenOf(element, key);
      if (type === "Structure" && children.length > 1) fail("bad-header", `its prototype has ${quote(key)} twice`);
      return children.flatMap((child, i) => leavesOf(child, `${path && `${path}/`}${type === "Vector" ? i : key}`));
    });
}

const INT64_LIMIT = 2n ** 63n;

function memberOf(name: string, element: XmlElement, stream: number): RecordMember {
  const { "@type": type, "@precision": precision = "double" } = element;
  if (type === "Float") {
    if (precision === "single" || precision === "double")
      return { name, stream, bits: precision === "single" ? 32 : 64 };
    fail("bad-header", `${quote(name)} has the precision ${quote(String(precision))}, not single or double`);
  }
  if (type !== "Integer" && type !== "ScaledInteger") {
    fail("bad-header", `${quote(name)} has the type ${quote(String(type))}, which a record cannot hold`);
  }
  const minimum = integerOf(element["@minimum"] ?? -INT64_LIMIT, `the minimum of ${quote(name)}`);
  const maximum = integerOf(element["@maximum"] ?? INT64_LIMIT - 1n, `the maximum of ${quote(name)}`);
  if (minimum > maximum || minimum < -INT64_LIMIT || maximum >= INT64_LIMIT) {
    fail("bad-header", `${quote(name)} goes from ${minimum} to ${maximum}, which is no range of 64-bit integers`);
  }
  const bits = minimum === maximum ? 0 : (maximum - minimum).toString(2).length;
  const scaling = type === "ScaledInteger" ? scalingOf(element, name) : undefined;
  return { name, stream, bits, range: [minimum, maximum], scaling };
}

function scalingOf(element: XmlElement, name: string): Required<RecordMember>["scaling"] {
  return {
    scale: floatOf(element["@scale"] ?? 1, `the scale of ${quote(name)}`),
    offset: floatOf(element["@offset"] ?? 0, `the offset of ${quote(name)}`),
  };
}

function scanPose(element: XmlElement, index: number, warn: Warn | undefined): Pose | undefined {
  const numbersIn = (name: string, axes: string): number[] | undefined => {
    const vector = childOf(element, name);
    return vector && [...axes].map((axis) => numberOf(required(vector, axis), `${name}/${axis}`));
  };
  const rotation = numbersIn("rotation", "xyzw") ?? [0, 0, 0, 1];
  if (Math.hypot(...rotation) === 0) {
    warn?.({ code: "ignored", message: `the rotation of scan ${index} is all zeros; its points are not rotated` });
    rotation[3] = 1;
  }
  const pose = poseOf([...(numbersIn("translation", "xyz") ?? [0, 0, 0]), ...rotation]);
  return isIdentity(pose) ? undefined : normalizePose(pose);
}

function childOf(element: XmlElement, name: string): XmlElement | undefined {
  return childrenOf(element, name)[0];
}

function required(element: XmlElement, name: string): XmlElement {
  return childOf(element, name) ?? fail("bad-header", `the XML has no <${name === PROTOTYPE ? "prototype" : name}>`);
}

function itemsOf(element: XmlElement, name: string): XmlElement[] {
  return childrenOf(childOf(element, name) ?? {}, "vectorChild");
}

function textOf(element: XmlElement | undefined): string {
  return String(element?.["#text"] ?? "").trim();
}

// An element without text is zero.
function numberOf(element: XmlElement, name: string): number {
  const { scale, offset } = scalingOf(element, name);
  return floatOf(textOf(element) || 0, name) * scale + offset;
}

function floatOf(text: unknown, what: string): number {
  const value = parseFloat64(String(text).trim()) ?? Number.NaN;
  return Number.isFinite(value) ? value : fail("bad-header", `${what} is ${quote(String(text))}, not a finite number`);
}

function integerOf(text: unknown, what: string): bigint {
  const word = String(text ?? "").trim();
  return /^[-+]?\d{1,40}$/.test(word) ? BigInt(word) : fail("bad-header", `${what} is ${quote(word)}, not an integer`);
}
