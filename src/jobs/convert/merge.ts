import { type Cloud, type CloudHeader, headerOf, metadataOf, pointCount, withoutPointExtras } from "../../cloud.js";
import type { Origin, WithOrigin } from "../../codec/origin.js";
import { fail, printable } from "../../errors.js";
import { type Field, inOrderOf, packedLayout, signatureOf } from "../../field.js";
import type { CloudStream } from "../../io/cloud/stream.js";
import { pack } from "../../kernels/repack.js";
import { formatPose } from "../../pose.js";
import type { ReportLoss } from "../../report.js";

/** A cloud, and where it comes from. */
export interface Part {
  stream: CloudStream;
  place: string;
  /** For a table, which keeps each part's stamp and frame beside this. */
  origin?: Origin;
}

/** The parts as one cloud, with the first one's fields and metadata. It can be read once. */
export async function mergeParts(parts: AsyncGenerator<Part>, report: ReportLoss): Promise<CloudStream | undefined> {
  // An empty message may have no fields either, so it cannot be the model for the rest.
  let found: Part | undefined;
  while (!found || isEmpty(found.stream)) {
    const next = await parts.next();
    if (next.done) break;
    found = next.value;
  }
  if (!found) return undefined;
  const first = found;
  const model = withoutPointExtras(first.stream.header);
  const layout = packedLayout(model.fields);

  async function* batchesOf(part: Part): AsyncGenerator<WithOrigin<Cloud>> {
    const { stream } = part;
    if (isEmpty(stream)) return;
    if (!inOrderOf(stream.header.fields, model.fields)) failMismatch(part, first);
    reportDifferences(part, model, report);
    for await (const { extras: _, ...batch } of stream.batches()) {
      const fields = inOrderOf(batch.fields, model.fields) as Field[];
      yield { ...pack(batch, fields), fields: layout.fields, ...originOf(part) };
    }
  }
  return {
    header: { ...headerOf(layout, { width: 0, height: 1 }), ...metadataOf(model), ...originOf(first) },
    isCounted: false,
    isReadOnce: true,
    async *batches() {
      yield* batchesOf(first);
      for await (const part of parts) yield* batchesOf(part);
    },
  };
}

function originOf({ stream: { header }, origin }: Part): { origin?: Origin } {
  return origin ? { origin: { ...origin, stamp: header.stamp, frame: header.frameId } } : {};
}

function isEmpty({ header, isCounted }: CloudStream): boolean {
  return isCounted ? pointCount(header) === 0 : header.fields.length === 0;
}

function failMismatch(...parts: Part[]): never {
  const [own, wanted] = parts.map(
    ({ place, stream }) => `${place} has ${signatureOf(stream.header.fields).join(", ")}`,
  );
  const problem = printable(`${own}, but ${wanted}`);
  return fail("field-mismatch", `cannot merge: ${problem}; choose those that they share with --fields`);
}

function reportDifferences({ stream: { header }, origin }: Part, model: CloudHeader, report: ReportLoss): void {
  const differs = {
    stamp: !origin && header.stamp !== model.stamp,
    frame: !origin && header.frameId !== model.frameId,
    viewpoint: formatPose(header.viewpoint) !== formatPose(model.viewpoint),
  };
  for (const kind of ["stamp", "frame", "viewpoint"] as const) {
    const moved = kind === "stamp" ? "" : ", and no point is moved";
    const message = `the merged clouds differ in ${kind}: only the first one's goes on${moved}`;
    if (differs[kind]) report({ kind, message });
  }
  const whole = origin ? "a table is one list of points" : "a merged cloud is one row";
  if (header.height > 1) report({ kind: "shape", message: `${whole}, so width and height are lost` });
  for (const { description, followsPoints } of header.extras ?? []) {
    const isKept = !followsPoints && model.extras?.some((extra) => extra.description === description);
    if (description && !isKept) report({ kind: "extra", message: `a merged cloud has no place for ${description}` });
  }
}
