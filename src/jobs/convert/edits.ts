import { type Cloud, type CloudHeader, isCloud, rowOf } from "../../cloud.js";
import type { CloudFormat } from "../../codec/format.js";
import { keepPlyLikeNames, toRosNames } from "../../codec/naming.js";
import { Datatype } from "../../datatype.js";
import { convertLayout, roundingLoss, selectFields } from "../../edit-fields.js";
import { fail, located } from "../../errors.js";
import { coordinateFields, findField, listFields, packedLayout } from "../../field.js";
import { dropNonFinite } from "../../finite.js";
import { type CloudStream, collect, streamOf } from "../../io/cloud/stream.js";
import type { Loss, LossReport } from "../../report.js";
import { movingLoss, type OnRounded } from "../../transform.js";
import { validateCloud } from "../../validate.js";
import type { InputCloud } from "./inputs.js";
import type { ConvertOptions } from "./options.js";

type Edit = (batch: Cloud) => Cloud;

/** The changes that a conversion makes to each of its clouds, batch by batch. */
export class Edits {
  readonly #options: ConvertOptions;
  readonly #naming: CloudFormat["naming"];
  readonly #report: LossReport;
  readonly #roundings = new Map<Loss["field"], { loss: Loss; error: number }>();

  /** `naming` is the output's. */
  constructor(options: ConvertOptions, naming: CloudFormat["naming"], report: LossReport) {
    this.#options = options;
    this.#naming = naming;
    this.#report = report;
  }

  /** Whether the options ask for any change. */
  get changesClouds(): boolean {
    const { edit, fields, dropNan, float32, frame } = this.#options;
    return Boolean(edit || fields || dropNan || float32 || frame);
  }

  /** Takes note of what moving a cloud to another frame has rounded. */
  readonly onMoveRounded: OnRounded = (field, error) => this.#noteRounding(movingLoss(field, error), error);

  /** The edited cloud. */
  async apply({ stream, naming, place }: Pick<InputCloud, "stream" | "naming" | "place">): Promise<CloudStream> {
    const { edit } = this.#options;
    if (!edit || stream.header.fields.length === 0) return this.#editBatches(stream, naming);
    const whole = await collect(stream);
    try {
      const edited = edit(whole);
      if (!isCloud(edited)) fail("bad-argument", "the edit must return a cloud");
      validateCloud(edited);
      this.#reportLostExtras(whole, edited);
      return this.#editBatches(streamOf(edited), naming);
    } catch (error) {
      throw located(error, place);
    }
  }

  // The header is what the edits make of a batch without points.
  #editBatches(stream: CloudStream, naming: CloudFormat["naming"]): CloudStream {
    const empty = rowOf(stream.header, 0, new Uint8Array(0));
    // A message without fields has no points to edit, and must not stop the others.
    const edits = empty.fields.length > 0 ? this.#plan(empty, naming) : [];
    const edit: Edit = (batch) => edits.reduce((cloud, next) => next(cloud), batch);
    const edited = edit(empty);
    this.#reportLostExtras(empty, edited);
    const isCounted = stream.isCounted && !this.#options.dropNan;
    const { width, height } = isCounted ? stream.header : empty;
    const report = (): void => this.#reportRoundings(this.#options.strict === true);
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
    this.#reportRoundings(true);
  }

  #reportLostExtras(before: CloudHeader, after: CloudHeader): void {
    for (const { key, description } of before.extras ?? []) {
      if (!description || after.extras?.some((extra) => extra.key === key)) continue;
      this.#report.add({ kind: "extra", message: `${description} cannot follow the points that are dropped` });
    }
  }

  #reportRoundings(now: boolean): void {
    if (now) for (const { loss } of this.#roundings.values()) this.#report.add(loss);
  }

  #noteRounding(loss: Loss, error: number): void {
    if (error > (this.#roundings.get(loss.field)?.error ?? 0)) this.#roundings.set(loss.field, { loss, error });
  }

  #plan(empty: Cloud, naming: CloudFormat["naming"]): Edit[] {
    const { fields, dropNan, float32 } = this.#options;
    const translating: Edit[] = naming === this.#naming ? [] : [naming === "ply" ? toRosNames : keepPlyLikeNames];
    const choosing: Edit[] = fields ? [(batch) => selectFields(batch, fields)] : [];
    // Fields may be chosen by the input's names or by the output's.
    const choosesFirst = fields?.every((name) => findField(empty.fields, name));
    return [
      ...(dropNan ? [dropNonFinite] : []),
      ...(choosesFirst ? [...choosing, ...translating] : [...translating, ...choosing]),
      ...(float32 ? [(batch: Cloud) => this.#narrowCoordinates(batch)] : []),
    ];
  }

  #narrowCoordinates(batch: Cloud): Cloud {
    const coordinates = coordinateFields(batch.fields);
    if (coordinates.length === 0)
      fail("field-mismatch", `--float32 is for x, y and z, but ${listFields(batch.fields)}`);
    if (coordinates.every((field) => field.datatype === Datatype.FLOAT32)) return batch;
    const narrowed = batch.fields.map((f) => (coordinates.includes(f) ? { ...f, datatype: Datatype.FLOAT32 } : f));
    return convertLayout(batch, batch.fields, packedLayout(narrowed), (field, error) =>
      this.#noteRounding(roundingLoss(field, error), error),
    );
  }
}
