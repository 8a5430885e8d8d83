import {
  type Cloud,
  type CloudHeader,
  headerOf,
  metadataOf,
  pointCount,
  rowOf,
  withoutPointExtras,
} from "../../cloud.js";
import type { Origin } from "../../codec/origin.js";
import { fail, printable } from "../../errors.js";
import { type Field, findField, inOrderOf, packedLayout, signatureOf } from "../../field.js";
import type { CloudStream } from "../../io/cloud/stream.js";
import type { TableStream } from "../../io/cloud/write-table.js";
import { pack } from "../../kernels/repack.js";
import { formatPose } from "../../pose.js";
import type { ReportLoss } from "../../report.js";
import type { InputCloud } from "./read.js";

/** A cloud, and where it comes from. */
export interface MergedCloud {
  stream: CloudStream;
  place: string;
  origin: Origin;
}

/** The clouds as one, with the first one's fields and metadata. It can be read once. */
export async function mergeClouds(clouds: AsyncGenerator<MergedCloud>, report: ReportLoss): Promise<CloudStream> {
  const { header, rows } = await join(clouds, false, report);
  return {
    header,
    isCounted: false,
    isReadOnce: true,
    async *batches() {
      for await (const [batch] of rows()) yield batch;
    },
  };
}

/** Checks `mapVoxel`, and gives what thins a merged cloud by it. All is read before the first point comes out. */
export async function planThinning(leaf: number): Promise<(merged: CloudStream) => CloudStream> {
  if (!(Number.isFinite(leaf) && leaf > 0)) fail("bad-argument", `\`mapVoxel\` is a size above 0, not ${leaf}`);
  const { VoxelMap } = await import("../../ops/thin/voxel-map.js");
  return (merged) => {
    const header = { ...merged.header, isDense: true };
    // The merged cloud's frame and origin are those of its header, whatever each batch says.
    const { frameId, localOrigin } = header;
    const map = new VoxelMap(leaf).add(rowOf(header, 0, new Uint8Array(0)));
    return {
      ...merged,
      header,
      async *batches() {
        for await (const batch of merged.batches()) map.add({ ...batch, frameId, localOrigin });
        if (map.size > 0) yield { ...map.toCloud(), extras: [] };
      },
    };
  };
}

/** The clouds as one table, which keeps each one's stamp and frame in its origin. It can be read once. */
export function tabulateClouds(clouds: AsyncGenerator<MergedCloud>, report: ReportLoss): Promise<TableStream> {
  return join(clouds, true, report);
}

async function join(
  parts: AsyncGenerator<MergedCloud>,
  keepsOrigins: boolean,
  report: ReportLoss,
): Promise<TableStream> {
  // An empty message may have no fields either, so it cannot be the model for the rest.
  let found: MergedCloud | undefined;
  while (!found || isEmpty(found.stream)) {
    const next = await parts.next();
    if (next.done) break;
    found = next.value;
  }
  const first = found ?? fail("not-found", "no cloud lies within the selection");
  const model = withoutPointExtras(first.stream.header);
  const layout = packedLayout(model.fields);

  async function* rowsOf(part: MergedCloud): AsyncGenerator<[Cloud, Origin]> {
    const { stream } = part;
    if (isEmpty(stream)) return;
    if (!inOrderOf(stream.header.fields, model.fields)) failMismatch(part, first);
    checkSameOrigin(part, first);
    reportDifferences(stream.header, model, keepsOrigins, report);
    const origin = originOf(part);
    for await (const { extras: _, ...batch } of stream.batches()) {
      const fields = inOrderOf(batch.fields, model.fields) as Field[];
      yield [{ ...pack(batch, fields), fields: layout.fields }, origin];
    }
  }
  return {
    header: { ...headerOf(layout, { width: 0, height: 1 }), ...metadataOf(model) },
    origin: originOf(first),
    async *rows() {
      yield* rowsOf(first);
      for await (const part of parts) yield* rowsOf(part);
    },
  };
}

function originOf({ stream: { header }, origin }: MergedCloud): Origin {
  return { ...origin, stamp: header.stamp, frame: header.frameId };
}

function isEmpty({ header, isCounted }: CloudStream): boolean {
  return isCounted ? pointCount(header) === 0 : header.fields.length === 0;
}

function failMismatch(...parts: MergedCloud[]): never {
  const [own, wanted] = parts.map(
    ({ place, stream }) => `${place} has ${signatureOf(stream.header.fields).join(", ")}`,
  );
  const problem = printable(`${own}, but ${wanted}`);
  return fail("field-mismatch", `cannot merge: ${problem}; choose those that they share with \`fields\``);
}

function checkSameOrigin(...parts: MergedCloud[]): void {
  const [own, wanted] = parts.map(({ stream }) => stream.header.localOrigin?.join(":") ?? "0:0:0");
  if (own === wanted) return;
  const problem = printable(`${parts[0].place} counts from the origin ${own}, but ${parts[1].place} from ${wanted}`);
  fail("bad-argument", `cannot merge: ${problem}; \`origin\` gives them the same`);
}

function reportDifferences(header: CloudHeader, model: CloudHeader, keepsOrigins: boolean, report: ReportLoss): void {
  const differs = {
    stamp: !keepsOrigins && header.stamp !== model.stamp,
    frame: !keepsOrigins && header.frameId !== model.frameId,
    viewpoint: formatPose(header.viewpoint) !== formatPose(model.viewpoint),
  };
  for (const kind of ["stamp", "frame", "viewpoint"] as const) {
    const moved = kind === "stamp" ? "" : ", and no point is moved";
    const message = `the merged clouds differ in ${kind}: only the first one's goes on${moved}`;
    if (differs[kind]) report({ kind, message });
  }
  const whole = keepsOrigins ? "a table is one list of points" : "a merged cloud is one row";
  if (header.height > 1) report({ kind: "shape", message: `${whole}, so width and height are lost` });
  for (const { key, description, followsPoints, convention } of header.extras ?? []) {
    const words = model.extras?.find((extra) => extra.key === key)?.convention?.words;
    if (convention && words && words !== convention.words && findField(model.fields, convention.field)) {
      const message = `the merged clouds differ in ${convention.field}: ${convention.words} will be read as ${words}`;
      report({ kind: "extra", field: convention.field, message });
    }
    const isKept = !followsPoints && model.extras?.some((extra) => extra.description === description);
    if (description && !isKept) report({ kind: "extra", message: `a merged cloud has no place for ${description}` });
  }
}

/** The clouds as `edit` leaves them, ready to be merged. */
export async function* editAll(
  clouds: AsyncIterable<InputCloud>,
  edit: (cloud: InputCloud) => Promise<CloudStream>,
): AsyncGenerator<InputCloud> {
  for await (const cloud of clouds) yield { ...cloud, stream: await edit(cloud) };
}
