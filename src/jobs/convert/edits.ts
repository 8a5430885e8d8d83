import type { LocalOrigin } from "../../cloud.js";
import { type Cloud, type CloudHeader, isCloud, pointCount, rowOf } from "../../cloud.js";
import type { CloudFormat } from "../../codec/format.js";
import { keepPlyLikeNames, toRosNames } from "../../codec/naming.js";
import { pickOptions } from "../../codec/option-spec.js";
import type { DecodeOptions } from "../../codec/options.js";
import { Datatype } from "../../datatype.js";
import { convertLayout, roundingLoss, selectFields } from "../../edit-fields.js";
import { fail, located } from "../../errors.js";
import { coordinateFields, findField, listFields, packedLayout } from "../../field.js";
import { dropNonFinite } from "../../finite.js";
import { type CloudStream, collect, streamOf } from "../../io/cloud/stream.js";
import type { Started } from "../../pool/in-order.js";
import type { Threads } from "../../pool/threads.js";
import type { Loss, LossReport, Warn } from "../../report.js";
import type { FrameOptions } from "../../ros/frames/options.js";
import { movingLoss, type OnRounded } from "../../transform.js";
import { validateCloud } from "../../validate.js";
import { slotFiller } from "./fill-slots.js";
import { checkOrigin, chooseOrigin, shiftTo } from "./local-origin.js";
import { checkOperations, millisecondsOf, OPERATE } from "./operations.js";
import type { EditOptions } from "./options.js";
import type { InputCloud } from "./read.js";

type Edit = (batch: Cloud) => Cloud;

/** What a conversion changes in each cloud. It is plain data, which can be posted to a worker. */
export type EditPlan = Omit<EditOptions, "edit">;

/** Resolves the options of editing, and refuses those that no cloud could follow. */
export function planEdits(options: EditOptions & Pick<FrameOptions, "float64">): EditPlan {
  const { operations, fields, origin, float32, float64 } = options;
  if (origin !== undefined) checkOrigin(origin);
  if (operations !== undefined) checkOperations(operations);
  if (fields && !(Array.isArray(fields) && fields.length > 0)) {
    fail("bad-argument", '`fields` is a list of at least one name, as in ["x", "y", "z"]');
  }
  if (float32 && float64) fail("bad-argument", "choose one of `float32` and `float64`");
  return pickOptions(options, { operations: {}, dropNan: {}, fields: {}, origin: {}, float32: {} });
}

/** All that is done to each cloud: the plan, and the caller's own function. */
export interface Editing {
  readonly plan: EditPlan;
  readonly edit?: EditOptions["edit"];
  /** The conversion's. */
  readonly threads: Threads;
}

/** Whether any cloud is changed. */
export function changesClouds({ plan: { operations, fields, dropNan, origin, float32 }, edit }: Editing): boolean {
  return Boolean(operations?.length || edit || fields || dropNan || origin || float32);
}

/** A cloud that is to be edited. */
export type Editable = Pick<InputCloud, "stream" | "naming" | "place" | "isFromSensor">;

/** A cloud that has been through its operations. Without any, it need not be held whole. */
export interface Operated {
  readonly cloud: Editable;
  readonly whole?: { readonly before: Cloud; readonly after: Cloud };
}

/** What edited clouds are made ready for. */
export interface EditTarget extends Pick<CloudFormat, "name" | "naming" | "slots" | "isReadAsFloat32"> {
  /** Receives the hint that float64 coordinates will not be read. */
  readonly warn?: Warn;
}

/** The target of a job that reads these inputs. Within one format, a cloud keeps the fields that it has. */
export function targetOf(
  { name, naming, slots, isReadAsFloat32 }: EditTarget,
  staysInFormat: boolean,
  { onWarning, float64 }: DecodeOptions & Pick<FrameOptions, "float64">,
): EditTarget {
  return { name, naming, slots: staysInFormat ? [] : slots, isReadAsFloat32, warn: float64 ? undefined : onWarning };
}

/** Makes a conversion's changes to each of its clouds, batch by batch. */
export class Editor {
  readonly #plan: EditPlan;
  readonly #edit: EditOptions["edit"];
  readonly #threads: Threads;
  readonly #target: EditTarget;
  readonly #report: Pick<LossReport, "add" | "isStrict">;
  readonly #roundings = new Map<Loss["field"], { loss: Loss; error: number }>();
  #origin: LocalOrigin | undefined;
  #hasHinted = false;

  constructor({ plan, edit, threads }: Editing, target: EditTarget, report: Pick<LossReport, "add" | "isStrict">) {
    this.#plan = plan;
    this.#edit = edit;
    this.#threads = threads;
    this.#target = target;
    this.#origin = plan.origin === "auto" ? undefined : plan.origin;
    this.#report = report;
  }

  /** Takes note of what moving a cloud to another frame has rounded. */
  readonly onMoveRounded: OnRounded = (field, error) => this.#noteRounding(movingLoss(field, error), error);

  /** The edited cloud. */
  async apply(cloud: Editable): Promise<CloudStream> {
    return this.complete(await (await this.start(cloud)).result);
  }

  /** How many clouds to have under way. Only operations are worth reading ahead for. */
  get ahead(): number {
    return this.#plan.operations?.length ? this.#threads.ahead : 1;
  }

  /** The first half of `apply`, which has no state: it starts the operations, on any thread. */
  async start(cloud: Editable): Promise<Started<Operated>> {
    const { stream, place } = cloud;
    const { operations = [] } = this.#plan;
    const needsWhole = (operations.length > 0 || this.#edit) && stream.header.fields.length > 0;
    if (!needsWhole) return { result: Promise.resolve({ cloud }), bytes: 0, isBarrier: true };
    const before = await collect(stream);
    const operate = async (): Promise<Operated> => {
      if (operations.length === 0) return { cloud, whole: { before, after: before } };
      const ms = millisecondsOf(operations, pointCount(before));
      return {
        cloud,
        whole: { before, after: await this.#threads.run(OPERATE, { cloud: before, operations }, { ms }) },
      };
    };
    return { result: operate().catch((error) => Promise.reject(located(error, place))), bytes: before.data.length };
  }

  /** The second half, which must see the clouds in order. */
  async complete({ cloud, whole }: Operated): Promise<CloudStream> {
    if (!whole) return this.#editBatches(cloud);
    try {
      const edited = this.#edit ? this.#edit(whole.after) : whole.after;
      if (!isCloud(edited)) fail("bad-argument", "the edit must return a cloud");
      validateCloud(edited);
      this.#reportLostExtras(whole.before, edited);
      return await this.#editBatches({ ...cloud, stream: streamOf(edited) });
    } catch (error) {
      throw located(error, cloud.place);
    }
  }

  /** The edited cloud's header as a stream without points, for a dry run. */
  async rehearse(cloud: Editable): Promise<CloudStream> {
    const { header } = cloud.stream;
    if (!this.#plan.operations?.length)
      return this.apply({ ...cloud, stream: { ...cloud.stream, async *batches() {} } });
    const operated = await this.apply({ ...cloud, stream: streamOf(rowOf(header, 0, new Uint8Array(0))) });
    if (!this.#plan.operations.every(({ op }) => op === "normals") || this.#plan.dropNan)
      return { ...operated, isCounted: false };
    return { ...operated, header: { ...operated.header, width: header.width, height: header.height } };
  }

  // The header is what the edits make of a batch without points.
  async #editBatches(input: Editable): Promise<CloudStream> {
    const { stream } = input;
    const empty = rowOf(stream.header, 0, new Uint8Array(0));
    // A message without fields has no points to edit, and must not stop the others.
    const edits = empty.fields.length > 0 ? await this.#steps(input) : [];
    const edit: Edit = (batch) => edits.reduce((cloud, next) => next(cloud), batch);
    const edited = edit(empty);
    this.#reportLostExtras(empty, edited);
    this.#hintAtFloat32(edited);
    const isCounted = stream.isCounted && !this.#plan.dropNan;
    const { width, height } = isCounted ? stream.header : empty;
    // A refusal must come before the file is finished.
    const report = (): void => {
      if (this.#report.isStrict) this.finish();
    };
    return {
      header: { ...edited, width, height, rowStep: width * edited.pointStep },
      isCounted,
      async *batches() {
        for await (const batch of stream.batches()) yield edit(batch);
        report();
      },
    };
  }

  /** Reports the worst rounding of each field, over all clouds. */
  finish(): void {
    for (const { loss } of this.#roundings.values()) this.#report.add(loss);
  }

  #hintAtFloat32({ fields, localOrigin }: CloudHeader): void {
    const { name, isReadAsFloat32, warn } = this.#target;
    const isWide = coordinateFields(fields).some(({ datatype }) => datatype === Datatype.FLOAT64);
    if (!isReadAsFloat32 || !isWide || this.#hasHinted) return;
    this.#hasHinted = true;
    const far = localOrigin ? "" : ", after `origin` auto if they are map coordinates";
    const message = `x, y and z are float64, which PCL, Open3D and RViz do not read from ${name}; \`float32\` narrows them${far}`;
    warn?.({ code: "hint", message });
  }

  #reportLostExtras(before: CloudHeader, after: CloudHeader): void {
    for (const { key, description } of before.extras ?? []) {
      if (!description || after.extras?.some((extra) => extra.key === key)) continue;
      this.#report.add({ kind: "extra", message: `${description} cannot follow the points that are dropped` });
    }
  }

  #noteRounding(loss: Loss, error: number): void {
    if (error > (this.#roundings.get(loss.field)?.error ?? 0)) this.#roundings.set(loss.field, { loss, error });
  }

  async #steps({ stream, naming, isFromSensor }: Editable): Promise<Edit[]> {
    const { fields, dropNan, origin, float32 } = this.#plan;
    if (origin === "auto") this.#origin ??= await chooseOrigin(stream);
    const shift = origin && (this.#origin ?? ([0, 0, 0] as const));
    const translating: Edit[] = [
      ...(naming === this.#target.naming ? [] : [naming === "ply" ? toRosNames : keepPlyLikeNames]),
      await slotFiller(stream, { fromRos: naming === "ros" && !isFromSensor, to: this.#target }),
    ];
    return [
      ...(dropNan ? [dropNonFinite] : []),
      ...(shift ? [(batch: Cloud) => shiftTo(shift, batch)] : []),
      ...(fields ? withChoice(fields, stream.header, translating) : translating),
      ...(float32 ? [(batch: Cloud) => this.#narrowCoordinates(batch)] : []),
    ];
  }

  #narrowCoordinates(batch: Cloud): Cloud {
    const coordinates = coordinateFields(batch.fields);
    if (coordinates.length === 0)
      fail("field-mismatch", `\`float32\` is for x, y and z, but ${listFields(batch.fields)}`);
    if (coordinates.every((field) => field.datatype === Datatype.FLOAT32)) return batch;
    const narrowed = batch.fields.map((f) => (coordinates.includes(f) ? { ...f, datatype: Datatype.FLOAT32 } : f));
    return convertLayout(batch, batch.fields, packedLayout(narrowed), (field, error) =>
      this.#noteRounding(roundingLoss(field, error), error),
    );
  }
}

/** The steps that translate names, and the choice of fields, which may be by the input's names or by the output's. */
function withChoice(names: readonly string[], { fields }: CloudHeader, translating: readonly Edit[]): Edit[] {
  const choosing =
    (chosen: readonly string[]): Edit =>
    (batch) =>
      selectFields(batch, chosen);
  if (!names.every((name) => findField(fields, name))) return [...translating, choosing(names)];
  if (names.includes("scan") || !findField(fields, "scan")) return [choosing(names), ...translating];
  // The scale of a colour may depend on the scan, so that field is the last to go.
  const withoutScan: Edit = (batch) => ({ ...batch, fields: batch.fields.filter(({ name }) => name !== "scan") });
  return [choosing([...names, "scan"]), ...translating, withoutScan];
}
