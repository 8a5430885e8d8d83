import { onlyFile } from "../../bytes/folder.js";
import type { Cloud } from "../../cloud.js";
import { Datatype, infoOf, isBigInt, isFloat } from "../../datatype.js";
import { convertLayout } from "../../edit-fields.js";
import { type Field, isColour, packedLayout } from "../../field.js";
import { type CloudStream, mapStream, openStream } from "../../io/cloud/stream.js";
import {
  colourScale,
  declaredScale,
  extentOf,
  FULL_16_BITS,
  levelsOf,
  NO_EXTENT,
  type Scale,
  withoutScale,
} from "../../levels.js";
import { colourChannels } from "../../meanings.js";
import { withColumns } from "../../ops/take.js";
import type { ReportLoss, Warn } from "../../report.js";
import { isRecording } from "./inputs.js";
import type { InputCloud, PlannedInput, ReadPlan } from "./read.js";

// Files that hold the same things may still differ: a type that was guessed from one tile's digits, or colours of
// another depth. They are looked at beforehand, since a merge cannot go back to what it has written.

/** How the inputs of a merge are read so that they agree. */
export interface Reconciled {
  readonly read: ReadPlan;
  /** Brings one of the clouds that `read` gives into line. */
  adjust(cloud: InputCloud, report: ReportLoss): InputCloud;
}

interface Preview {
  input: PlannedInput;
  fields: readonly Field[];
  guessesTypes: boolean;
  channels: Field[];
  /** Absent where there is no colour, or only black. */
  scale?: Scale;
}

/** Looks at each cloud file of a merge, and settles the types and the colour depth that all can take. */
export async function reconcile(read: ReadPlan, warn: Warn | undefined): Promise<Reconciled> {
  const files = read.inputs.filter((input) => !isRecording(input) && !input.isLeftOut);
  const previews: Preview[] = [];
  for (const input of files.length > 1 ? files : []) previews.push(...(await preview(input)));
  const depths = new Set(previews.flatMap(({ scale }) => JSON.stringify(scale) ?? []));
  const rescales = depths.size > 1 && previews.every(({ channels }) => channels.length > 0);
  if (rescales)
    warn?.({ code: "rescaled", message: "the inputs differ in colour depth, so all colours are scaled to 16 bits" });
  const types = commonTypes(previews, rescales);
  const inputs = read.inputs.map((input) => ({ ...input, options: { ...input.options, types } }));
  return {
    read: { ...read, inputs },
    adjust(cloud, report) {
      const own = previews.find(({ input }) => input.position === cloud.input.position);
      if (!own) return cloud;
      const change = (batch: Cloud): Cloud => widen(rescales ? to16Bits(batch, own, report) : batch, types);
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
  const { fields, width } = stream.header;
  const channels = colourChannels(fields) ?? [];
  const scale = channels.length > 0 ? await scaleIn(stream, channels) : undefined;
  return width > 0 ? [{ input, fields, guessesTypes: format.reader?.guessesTypes === true, channels, scale }] : [];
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
  for (const { fields, guessesTypes, channels } of previews) {
    for (const field of fields) {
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
  if (types.some(isFloat)) return types.some(isBigInt) ? undefined : FLOAT64;
  const holds = (wide: Datatype, narrow: Datatype): boolean => {
    const [[low, high], [least, greatest]] = [wide, narrow].map((type) => infoOf(type).range ?? [0, 1]);
    return low <= least && high >= greatest;
  };
  return [UINT8, INT8, UINT16, INT16, INT32, UINT32, UINT64, INT64].find((wide) =>
    types.every((type) => holds(wide, type)),
  );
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
  return withoutScale(withColumns(batch, columns), "colour");
}
