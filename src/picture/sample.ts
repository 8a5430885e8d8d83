import { type Cloud, type CloudHeader, headerOf, joinBatches, pointCount } from "../cloud.js";
import { type Field, packedLayout } from "../field.js";
import { pack } from "../kernels/repack.js";
import { seededDraws } from "../ops/random.js";
import { takePoints } from "../ops/take.js";

/** Some fields of some points of a cloud that comes in batches. */
export class Sample {
  readonly #names: readonly string[];
  #header: CloudHeader;
  #parts: Cloud[] = [];
  /** How many points are held. */
  count = 0;

  constructor(fields: readonly Field[]) {
    const distinct = [...new Set(fields)];
    this.#names = distinct.map(({ name }) => name);
    this.#header = headerOf(packedLayout(distinct), { width: 0, height: 1 });
  }

  /** Keeps a copy of the points at `indices`. */
  add(batch: Cloud, indices: ArrayLike<number>): void {
    if (indices.length === 0) return;
    const fields = this.#names.flatMap((name) => batch.fields.find((field) => field.name === name) ?? []);
    // They hold the scale of the colours.
    this.#header = { ...this.#header, extras: batch.extras?.filter((extra) => !extra.followsPoints) };
    this.#parts.push(pack(takePoints(batch, indices), fields));
    this.count += indices.length;
  }

  /** Hands over the points, and holds none. */
  take(): Cloud {
    const { count } = this;
    this.count = 0;
    return joinBatches(
      { ...this.#header, width: count, rowStep: count * this.#header.pointStep },
      this.#parts.splice(0),
    );
  }
}

const MOST_POINTS = 1 << 21;

/** A function that adds batches to a sample. Each point has the same chance, which halves whenever there are too many. */
export function evenlyInto(sample: Sample, most = MOST_POINTS): (batch: Cloud) => void {
  const draw = seededDraws();
  let oneIn = 1;
  const drawn = (from: number, to: number, odds: number): number[] => {
    const indices: number[] = [];
    for (let i = from; i < to; i++) if (odds === 1 || draw(odds) === 0) indices.push(i);
    return indices;
  };
  const step = Math.ceil(most / 8);
  return (batch) => {
    for (let from = 0; from < pointCount(batch); from += step) {
      sample.add(batch, drawn(from, Math.min(from + step, pointCount(batch)), oneIn));
      if (sample.count <= most) continue;
      const held = sample.take();
      sample.add(held, drawn(0, held.width, 2));
      oneIn *= 2;
    }
  };
}
