import { readCloud, writeCloud } from "../../formats/api.js";
import { memorySink } from "../../src/bytes/sink.js";
import type { Cloud } from "../../src/cloud.js";
import type { CloudFormat } from "../../src/codec/format.js";
import { PLY_NORMALS } from "../../src/codec/naming.js";
import type { Encoding } from "../../src/codec/options.js";
import { splitRgb } from "../../src/colour.js";
import { diffClouds } from "../../src/diff.js";
import { PointfieldError } from "../../src/errors.js";
import { isColour, packedLayout } from "../../src/field.js";
import { fromLatin1, toLatin1 } from "../latin1.js";

const NOTE_LINE = /^(?:#|comment) pointfield(?: [^\n]*)?\n/gm;

/** The cloud with a format's names for colours and normals. */
export function namedFor(cloud: Cloud, { naming }: Pick<CloudFormat, "naming">): Cloud {
  if (naming === "ros") return cloud;
  const split = cloud.fields.some(isColour) ? splitRgb(cloud) : cloud;
  const fields = split.fields.map((field) => ({ ...field, name: PLY_NORMALS.get(field.name) ?? field.name }));
  return { ...split, fields };
}

/** Whether a PCD or PLY file has header notes. */
export function hasNotes(file: Uint8Array): boolean {
  return toLatin1(file).search(NOTE_LINE) >= 0;
}

function withoutNotes(file: Uint8Array): Uint8Array {
  return fromLatin1(toLatin1(file).replace(NOTE_LINE, ""));
}

/**
 * A file with none of our header notes, which other programs need not understand. There is none if the format
 * cannot hold the cloud exactly by its own means, or if we do not both write and read the format.
 */
export async function plainFile(
  cloud: Cloud,
  format: CloudFormat,
  encoding: Encoding,
): Promise<Uint8Array | undefined> {
  try {
    const named = namedFor(cloud, format);
    const sink = memorySink();
    await writeCloud(sink, named, { format: format.name, encoding, strict: true });
    const file = withoutNotes(sink.bytes());
    const held = await readCloud(file, { format: format.name });
    return diffClouds(named, held) ? undefined : file;
  } catch (error) {
    if (error instanceof PointfieldError) return undefined;
    throw error;
  }
}

/** Whether a cloud is laid out as files store it. Any other layout would give the same file as its packed twin. */
export function isPacked(cloud: Cloud): boolean {
  const { fields, pointStep } = packedLayout(cloud.fields);
  const isInPlace = fields.every((field, i) => field.offset === cloud.fields[i].offset);
  return isInPlace && !cloud.isBigEndian && cloud.pointStep === pointStep && cloud.rowStep === cloud.width * pointStep;
}
