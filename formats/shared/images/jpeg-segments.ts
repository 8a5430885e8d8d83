import { concatBytes } from "../../../src/bytes/allocate.js";
import { fromBase64 } from "../../../src/bytes/base64.js";
import { ByteReader } from "../../../src/bytes/byte-reader.js";
import { hasMagic } from "../../../src/bytes/text.js";
import { fail } from "../../../src/errors.js";

// The markers of ITU-T T.81, table B.1. Each follows a byte 0xff.
const [SOF0, SOF2, DHT, DAC, SOF15] = [0xc0, 0xc2, 0xc4, 0xcc, 0xcf];
const [RST0, RST7, SOI, EOI, SOS, DQT, DRI] = [0xd0, 0xd7, 0xd8, 0xd9, 0xda, 0xdb, 0xdd];
const [APP0, APP14] = [0xe0, 0xee];

/** The DHT segments of annex K.3. The Motion JPEG of USB cameras uses them without storing them. */
const USUAL_HUFFMAN_TABLES =
  "/8QAHwAAAQUBAQEBAQEAAAAAAAAAAAECAwQFBgcICQoL/8QAtRAAAgEDAwIEAwUFBAQAAAF9AQIDAAQRBRIhMUEGE1FhByJxFDKBkaEII0KxwRVS" +
  "0fAkM2JyggkKFhcYGRolJicoKSo0NTY3ODk6Q0RFRkdISUpTVFVWV1hZWmNkZWZnaGlqc3R1dnd4eXqDhIWGh4iJipKTlJWWl5iZmqKjpKWmp6ip" +
  "qrKztLW2t7i5usLDxMXGx8jJytLT1NXW19jZ2uHi4+Tl5ufo6erx8vP09fb3+Pn6/8QAHwEAAwEBAQEBAQEBAQAAAAAAAAECAwQFBgcICQoL/8QA" +
  "tREAAgECBAQDBAcFBAQAAQJ3AAECAxEEBSExBhJBUQdhcRMiMoEIFEKRobHBCSMzUvAVYnLRChYkNOEl8RcYGRomJygpKjU2Nzg5OkNERUZHSElK" +
  "U1RVVldYWVpjZGVmZ2hpanN0dXZ3eHl6goOEhYaHiImKkpOUlZaXmJmaoqOkpaanqKmqsrO0tba3uLm6wsPExcbHyMnK0tPU1dbX2Nna4uPk5ebn" +
  "6Onq8vP09fb3+Pn6";

/** A JPEG that is not decoded yet. */
export interface JpegOutline {
  width: number;
  height: number;
  colours: "grey" | "rgb" | "ycbcr";
  /** A file of the segments that bear on the samples. The rest should not be able to fail the reading. */
  file: Uint8Array;
}

interface Segment {
  marker: number;
  /** What follows the length. */
  body: Uint8Array;
  /** From the marker on and, for a scan, with its coded data. */
  whole: Uint8Array;
}

/** What a JPEG declares. One that is cut short, or of a kind that is not read, is refused. */
export function outlineJpeg(bytes: Uint8Array): JpegOutline {
  const segments = segmentsOf(bytes);
  const frames = segments.filter(({ marker }) => marker >= SOF0 && marker <= SOF15 && marker !== DHT && marker !== DAC);
  if (frames.length !== 1) fail("bad-header", `the JPEG has ${frames.length} frame headers, and not one`);
  if (!segments.some(({ marker }) => marker === SOS)) fail("corrupt", "the JPEG has no scan");
  const [frame] = frames;
  if (frame.marker > SOF2) fail("unsupported", "the JPEG is lossless, hierarchical or arithmetically coded");
  const reader = new ByteReader(frame.body);
  reader.littleEndian = false;
  const bits = reader.uint8("the JPEG's precision");
  const [height, width] = [reader.uint16("the JPEG's height"), reader.uint16("the JPEG's width")];
  const count = reader.uint8("the JPEG's components");
  if (bits !== 8 || (count !== 1 && count !== 3)) {
    fail("unsupported", `the JPEG has ${count} components of ${bits} bits, and not 1 or 3 of 8 bits`);
  }
  const components = reader.bytes(3 * count, "the JPEG's components");
  const colours = count === 1 ? "grey" : isRgb(segments, components) ? "rgb" : "ycbcr";
  const kept = segments.filter((segment) => segment === frame || [DQT, DHT, DRI, SOS].includes(segment.marker));
  // The file's own tables come later, and so replace the usual ones.
  const pieces = [Uint8Array.of(0xff, SOI), fromBase64(USUAL_HUFFMAN_TABLES), ...kept.map(({ whole }) => whole)];
  return { width, height, colours, file: concatBytes([...pieces, Uint8Array.of(0xff, EOI)]) };
}

const ADOBE_TRANSFORM_AT = 11;

// JFIF means YCbCr. Without it, Adobe's segment tells, or else the components' names.
function isRgb(segments: readonly Segment[], components: Uint8Array): boolean {
  if (segments.some(({ marker, body }) => marker === APP0 && hasMagic(body, "JFIF"))) return false;
  const adobe = segments.find(({ marker, body }) => marker === APP14 && hasMagic(body, "Adobe"));
  if (adobe) return adobe.body[ADOBE_TRANSFORM_AT] === 0;
  return String.fromCharCode(components[0], components[3], components[6]) === "RGB";
}

function segmentsOf(bytes: Uint8Array): Segment[] {
  const reader = new ByteReader(bytes);
  reader.littleEndian = false;
  const segments: Segment[] = [];
  for (let start = nextMarker(bytes, 2); bytes[start + 1] !== EOI; ) {
    const marker = bytes[start + 1];
    reader.at = start + 2;
    const length = reader.uint16("the length of a JPEG segment");
    if (length < 2) fail("corrupt", `the JPEG's segment at byte ${start} has a length of ${length}`);
    const body = reader.bytes(length - 2, "a JPEG segment");
    const next = nextMarker(bytes, reader.at);
    segments.push({ marker, body, whole: bytes.subarray(start, marker === SOS ? next : reader.at) });
    start = next;
  }
  return segments;
}

// A byte 0xff starts no segment where a zero, a restart marker or another 0xff follows it.
function nextMarker(bytes: Uint8Array, from: number): number {
  for (let at = bytes.indexOf(0xff, from); at >= 0 && at + 1 < bytes.length; at = bytes.indexOf(0xff, at + 1)) {
    const marker = bytes[at + 1];
    if (marker !== 0 && marker !== 0xff && (marker < RST0 || marker > RST7)) return at;
  }
  return fail("truncated", `the JPEG stops after ${bytes.length} bytes, before its end marker`);
}
