import type { CloudHeader } from "../cloud.js";
import { Datatype, typeNameOf } from "../datatype.js";
import { type ErrorCode, quote } from "../errors.js";
import { coordinateFields, type Field, fieldSize } from "../field.js";
import type { Warning } from "../report.js";
import type { PointCloud2Like } from "../ros/pointcloud2/message.js";

/** What will trouble other tools in a cloud that we can read. */
export type Trouble =
  "coordinates" | "is-dense" | "row-step" | "datatype" | "count" | "overlap" | "big-endian" | "frame";

/** One kind of problem in a cloud or a topic. */
export interface Finding {
  /** An error is data that cannot be read. A warning is data that is odd, or will trouble other tools. */
  readonly severity: "error" | "warning";
  readonly code: ErrorCode | Warning["code"] | Trouble;
  /** Of the first place where it was found. */
  readonly message: string;
  readonly topic?: string;
  /** How often it was found. */
  readonly count: number;
}

/** A code and a message. */
export type Remark = readonly [code: Finding["code"], message: string];

/** The remark for a cloud that claims to be dense and is not. */
export const FALSELY_DENSE: Remark = [
  "is-dense",
  "is_dense is true, but there are NaN or infinite points; PCL's algorithms will not skip them",
];

/** What will trouble other tools in a cloud's layout. */
export function* layoutRemarks({ fields, isBigEndian }: CloudHeader): Generator<Remark> {
  const names = (list: readonly Field[]): string => list.map((field) => quote(field.name)).join(", ");
  const coordinates = coordinateFields(fields);
  const wide = coordinates.filter((field) => field.datatype !== Datatype.FLOAT32);
  if (wide.length > 0) {
    yield [
      "coordinates",
      `RViz needs float32 coordinates, not ${typeNameOf(wide[0].datatype)} ${names(wide)}; convert them with \`float32\``,
    ];
  } else if (fields.length > 0 && coordinates.filter(({ name }) => name === name.toLowerCase()).length < 3) {
    yield ["coordinates", "RViz and PCL need fields named x, y and z, in lower case"];
  }
  const recent = fields.filter((field) => field.datatype >= Datatype.INT64);
  if (recent.length > 0) {
    yield [
      "datatype",
      `ROS 1 and ROS 2 before rolling have no datatype ${typeNameOf(recent[0].datatype)}, as in ${names(recent)}`,
    ];
  }
  const sorted = fields.toSorted((a, b) => a.offset - b.offset);
  const clash = sorted.findIndex((field, i) => i > 0 && sorted[i - 1].offset + fieldSize(sorted[i - 1]) > field.offset);
  if (clash > 0) yield ["overlap", `the fields ${names(sorted.slice(clash - 1, clash + 1))} share bytes`];
  if (isBigEndian) yield ["big-endian", "the points are big-endian, which many readers ignore"];
}

/** What a publisher filled in wrongly, though the cloud can be read. */
export function* messageRemarks(message: Required<PointCloud2Like>, cloud: CloudHeader): Generator<Remark> {
  const length = (message.data as Uint8Array).length;
  const { row_step: rowStep, height } = message;
  if (length > 0 && (rowStep < cloud.rowStep || rowStep * height !== length)) {
    yield [
      "row-step",
      `row_step is ${rowStep}, but there are ${height} rows of ${cloud.rowStep} bytes in ${length} bytes of data`,
    ];
  }
  const uncounted = Array.from(message.fields).find((field) => field.count === 0 && field.name !== "_");
  if (uncounted) yield ["count", `field ${quote(uncounted.name)} has count 0, which not every reader takes for 1`];
  if (length > 0 && !cloud.frameId) yield ["frame", "frame_id is empty, so RViz cannot place the cloud"];
}

/** Gathers findings, each kind once for each topic. */
export class Findings {
  readonly #found = new Map<string, Finding>();

  get all(): Finding[] {
    return [...this.#found.values()];
  }

  add(severity: Finding["severity"], [code, message]: Remark, topic?: string): void {
    // Outside a topic, each has a place of its own to name.
    const key = `${code} ${topic ?? message}`;
    const first = this.#found.get(key) ?? { severity, code, message, ...(topic && { topic }), count: 0 };
    this.#found.set(key, { ...first, count: first.count + 1 });
  }
}
