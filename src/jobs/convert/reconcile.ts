import { onlyFile } from "../../bytes/folder.js";
import type { Cloud, CloudHeader } from "../../cloud.js";
import type { DecodeOptions } from "../../codec/options.js";
import { Datatype, holdsAllOf, infoOf, isFloat, typeNameOf } from "../../datatype.js";
import { convertLayout } from "../../edit-fields.js";
import { quote } from "../../errors.js";
import { type Field, findField, isColour, packedLayout } from "../../field.js";
import { type CloudStream, mapStream, openStream } from "../../io/cloud/stream.js";
import {
  colourScale,
  declaredScale,
  extentOf,
  FULL_16_BITS,
  levelsOf,
  NO_EXTENT,
  type Scale,
  withScale,
} from "../../levels.js";
import { colourChannels } from "../../meanings.js";
import { withColumns } from "../../ops/take.js";
import type { ReportLoss } from "../../report.js";
import { isRecording } from "./inputs.js";
import type { EditOptions } from "./options.js";
import type { InputCloud, PlannedInput, ReadPlan } from "./read.js";

// Files that hold the same things may still differ: a type that was guessed from one tile's digits, or colours of
// another depth. They are looked at beforehand, since a merge cannot go back to what it has written.

/** How the inputs of a merge are read so that they agree. */
export interface Reconciled {
  readonly read: ReadPlan;
  /** Whether the colours are brought to 16 bits. */
  readonly rescales: boolean;
  /** Brings one of the clouds that `read` gives into line. */
  adjust(cloud: InputCloud, report: ReportLoss): InputCloud;
}

interface Preview {
  input: PlannedInput;
  header: CloudHeader;
  guessesTypes: boolean;
  channels: Field[];
  /** Absent where there is no colour, or only black. */
  scale?: Scale;
}

/** Looks at each cloud file of a merge, and settles the types and the colour depth that all can take. */
export async function reconcile(
  read: ReadPlan,
  { fields, onWarning }: Pick<EditOptions, "fields"> & DecodeOptions,
): Promise<Reconciled> {
  const files = read.inputs.filter((input) => !isRecording(input) && !input.isLeftOut);
  const found: Preview[] = [];
  for (const input of files.length > 1 ? files : []) found.push(...(await preview(input)));
  const previews = withSharedScales(found);
  const depths = new Set(previews.flatMap(({ scale }) => JSON.stringify(scale) ?? []));
  const keepsChannels = ({ channels }: Preview): boolean => channels.some(({ name }) => fields?.includes(name) ?? true);
  const rescales = depths.size > 1 && previews.every(keepsChannels);
  if (rescales) {
    onWarning?.({
      code: "rescaled",
      message: "the inputs differ in colour depth, so all colours are scaled to 16 bits",
    });
  }
  const types = commonTypes(previews, rescales);
  const inputs = read.inputs.map((input) => ({ ...input, options: { ...input.options, types } }));
  const byPosition = new Map(previews.map((each) => [each.input.position, each]));
  return {
    read: { ...read, inputs },
    rescales,
    adjust(cloud, report) {
      const own = byPosition.get(cloud.input.position);
      if (!own) return cloud;
      const unshared = unsharedFields(own, previews);
      for (const field of unshared) {
        report({ kind: "field", field, message: `the merged clouds do not all have ${quote(field)} in one length` });
      }
      const change = (batch: Cloud): Cloud => {
        const shared = { ...batch, fields: batch.fields.filter(({ name }) => !unshared.includes(name)) };
        return widen(rescales ? to16Bits(shared, own, report) : withScale(shared, "colour", own.scale), types);
      };
      return { ...cloud, stream: mapStream(cloud.stream, change) };
    },
  };
}

// What is odd about the file is said when it is read in earnest.
async function preview(input: PlannedInput): Promise<Preview[]> {
  const { format, source, options } = input;
  if (format.kind !== "cloud") return [];
  const stream = await openStream(format, onlyFile(source), {
    ...options,
    onWarning: undefined,
    onProgress: undefined,
  });
  const { header } = stream;
  const channels = colourChannels(header.fields) ?? [];
  const scale = channels.length > 0 ? await scaleIn(stream, channels) : undefined;
  return header.width > 0
    ? [{ input, header, guessesTypes: format.reader?.guessesTypes === true, channels, scale }]
    : [];
}

/**
 * Files whose channels are of one kind have one scale, or a dark tile would be taken for one of less depth. A file
 * keeps its own where it declares one, or has already made `rgb` of it, as LAS does.
 */
function withSharedScales(previews: readonly Preview[]): Preview[] {
  const kindOf = ({ header, channels, scale }: Preview): string | undefined => {
    if (!scale || declaredScale(header, "colour") || header.fields.some(isColour)) return undefined;
    return isFloat(channels[0].datatype) ? "float" : typeNameOf(channels[0].datatype);
  };
  const fulls = new Map<string | undefined, number>();
  for (const each of previews) {
    const kind = kindOf(each);
    if (kind && each.scale) fulls.set(kind, Math.max(fulls.get(kind) ?? 0, each.scale[0][1]));
  }
  return previews.map((each): Preview => {
    const full = fulls.get(kindOf(each));
    return full === undefined ? each : { ...each, scale: [[0, full]] };
  });
}

function unsharedFields({ header }: Preview, all: readonly Preview[]): string[] {
  const countIn = ({ fields }: CloudHeader, name: string): number | undefined => findField(fields, name)?.count;
  return (header.extras ?? [])
    .flatMap(({ incidental = [] }) => incidental)
    .filter((name) => all.some((other) => countIn(other.header, name) !== countIn(header, name)));
}

async function scaleIn(stream: CloudStream, channels: readonly Field[]): Promise<Scale | undefined> {
  const { header } = stream;
  if (channels[0].datatype === Datatype.UINT8) return colourScale(header, channels, NO_EXTENT);
  let seen = NO_EXTENT;
  for await (const batch of stream.batches()) {
    seen = extentOf(batch, channels, seen);
    if (seen[1] > 0x100 && !declaredScale(header, "colour")) break;
  }
  return seen[1] > 0 ? colourScale(header, channels, seen) : undefined;
}

/** For each field whose type differs by a guess or by a colour's storage, one that holds all its values. */
function commonTypes(previews: readonly Preview[], rescales: boolean): Map<string, Datatype> {
  const found = new Map<string, Set<Datatype>>();
  const loose = new Set<string>();
  for (const { header, guessesTypes, channels } of previews) {
    for (const field of header.fields) {
      if (isColour(field) || (rescales && channels.includes(field))) continue;
      found.set(field.name, (found.get(field.name) ?? new Set<Datatype>()).add(field.datatype));
      if (guessesTypes || channels.includes(field)) loose.add(field.name);
    }
  }
  const entries = [...found].flatMap(([name, types]): [string, Datatype][] => {
    const common = types.size > 1 && loose.has(name) ? typeHolding([...types]) : undefined;
    return common ? [[name, common]] : [];
  });
  return new Map(entries);
}

const { UINT8, INT8, UINT16, INT16, INT32, UINT32, UINT64, INT64, FLOAT64 } = Datatype;

function typeHolding(types: readonly Datatype[]): Datatype | undefined {
  const candidates = [UINT8, INT8, UINT16, INT16, INT32, UINT32, UINT64, INT64, FLOAT64];
  return candidates.find((wide) => types.every((type) => holdsAllOf(wide, type)));
}

function widen(batch: Cloud, types: ReadonlyMap<string, Datatype>): Cloud {
  const wide = batch.fields.map((field) => ({ ...field, datatype: types.get(field.name) ?? field.datatype }));
  const isSame = wide.every(({ datatype }, i) => datatype === batch.fields[i].datatype);
  return isSame ? batch : convertLayout(batch, batch.fields, packedLayout(wide));
}

function to16Bits(batch: Cloud, { input, channels, scale = [[0, FULL_16_BITS]] }: Preview, report: ReportLoss): Cloud {
  const columns = channels.map((channel) => {
    const { name, datatype } = channel;
    const levels = levelsOf(batch, channel, scale, FULL_16_BITS);
    if ((isFloat(datatype) || infoOf(datatype).size > 2) && !levels.every(Number.isInteger)) {
      report({ kind: "precision", field: name, message: `${input.place}: ${name} is rounded to 16 bits` });
    }
    return { name, datatype: UINT16, values: Uint16Array.from(levels, Math.round) };
  });
  return withScale(withColumns(batch, columns), "colour", [[0, FULL_16_BITS]]);
}
