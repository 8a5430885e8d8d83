import { fail } from "../../src/errors.js";
import type { Scaling } from "./attributes.js";
import type { FiniteValues } from "./staged.js";

const LARGEST = 2 ** 31 - 2;
/** Millimetres are the custom, even for coarser data. */
const FEWEST_DECIMALS = 3;
const MOST_DECIMALS = 9;
/** Beyond this, the ends of a grid would overflow. */
const FURTHEST = 1e300;

/** Watches the values of one axis, and chooses its scale and offset. */
export class AxisSurvey {
  readonly #isFloat32: boolean;
  #min = Number.POSITIVE_INFINITY;
  #max = Number.NEGATIVE_INFINITY;
  #decimals = FEWEST_DECIMALS;

  constructor(isFloat32: boolean) {
    this.#isFloat32 = isFloat32;
  }

  /** Takes finite values. */
  add({ values, extent }: FiniteValues): void {
    this.#min = Math.min(this.#min, extent[0]);
    this.#max = Math.max(this.#max, extent[1]);
    for (let i = 0, factor = 10 ** this.#decimals; i < values.length && this.#decimals < MOST_DECIMALS; ) {
      if (this.#isSame(values[i], Math.round(values[i] * factor) / factor)) i++;
      else factor = 10 ** ++this.#decimals;
    }
  }

  /** The `inherited` grid if the values fit it, or else the coarsest that has their digits, or the finest that fits. */
  choose(inherited: Scaling | undefined, isWhole: boolean): Scaling {
    if (this.#min > this.#max) return inherited ?? { scale: 0.001, offset: 0 };
    const fits = ({ scale, offset }: Scaling): boolean =>
      [this.#min, this.#max].every((value) => {
        const stored = Math.round((value - offset) / scale);
        return stored === (stored | 0);
      });
    if (inherited && fits(inherited)) return inherited;
    const furthest = -this.#min > this.#max ? this.#min : this.#max;
    if (Math.abs(furthest) > FURTHEST) fail("out-of-range", `las cannot hold a coordinate of ${furthest}`);
    const centre = Math.round(this.#min / 2 + this.#max / 2);
    const seen = Math.max(this.#max - centre, centre - this.#min);
    // Points yet to come get room: a drive leaves its first sweeps far behind.
    const reach = isWhole ? seen : Math.max(16 * seen, Math.min(1000 * seen, 200_000), 1000);
    const decimals = Math.min(isWhole ? this.#decimals : MOST_DECIMALS, Math.floor(Math.log10(LARGEST / reach)));
    const scale = Number(`1e${-decimals}`);
    return { scale, offset: (Math.abs(centre) + reach) / scale <= LARGEST ? 0 : centre };
  }

  #isSame(value: number, rounded: number): boolean {
    if (this.#isFloat32) return Math.fround(rounded) === value;
    return Math.abs(rounded - value) <= 4 * Number.EPSILON * Math.abs(value);
  }
}
