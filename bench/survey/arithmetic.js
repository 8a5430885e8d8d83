// The writing side of LASzip's arithmetic code. formats/laz/integers.ts is the reading side.
import { BitModel, SymbolModel } from "../../dist/formats/laz/integers.js";

const SHORTEST_RANGE = 2 ** 24;
const MODELLED_BITS = 8;

export class Encoder {
  #bytes = [];
  #models = new Map();
  #base = 0;
  #range = 2 ** 32 - 1;

  /** One of `symbols` values, by the model of that name. */
  symbol(name, symbols, value) {
    this.#modelled(name, () => new SymbolModel(symbols), 15, value);
  }

  /** How far an integer of `bits` bits is from its prediction. Returns the width of that difference. */
  difference(name, context, bits, difference) {
    const width = 32 - Math.clz32(difference > 0 ? difference - 1 : -difference);
    this.symbol(`${name} width ${context}`, bits + 1, width);
    if (width === 0) this.#modelled(`${name} 0`, () => new BitModel(), 13, difference);
    else {
      const code = difference > 0 ? difference - 1 : difference - 1 + 2 ** width;
      const plain = Math.max(0, width - MODELLED_BITS);
      this.symbol(`${name} ${width}`, 2 ** (width - plain), code >>> plain);
      // LASzip would split more than 19 plain bits in two. No difference in the scene is so wide.
      const [unit, low] = [this.#range >>> plain, code % 2 ** plain];
      if (plain > 0) this.#narrow(low * unit, (low + 1) * unit);
    }
    return width;
  }

  /** The bytes, with the zeros that a decoder reads ahead. */
  finish() {
    const isWide = this.#range > 2 * SHORTEST_RANGE;
    const from = isWide ? SHORTEST_RANGE : SHORTEST_RANGE / 2;
    this.#narrow(from, from + (isWide ? 2 ** 23 : 2 ** 15));
    return Buffer.concat([Buffer.from(this.#bytes), Buffer.alloc(isWide ? 3 : 2)]);
  }

  #modelled(name, make, precision, value) {
    if (!this.#models.has(name)) this.#models.set(name, make());
    const model = this.#models.get(name);
    const { starts } = model;
    const unit = this.#range >>> precision;
    this.#narrow(starts[value] * unit, value + 1 < starts.length ? starts[value + 1] * unit : this.#range);
    model.see(value);
  }

  #narrow(from, to) {
    this.#base += from;
    if (this.#base >= 2 ** 32) {
      this.#base -= 2 ** 32;
      for (let at = this.#bytes.length - 1; ++this.#bytes[at] === 256; at--) this.#bytes[at] = 0;
    }
    for (this.#range = to - from; this.#range < SHORTEST_RANGE; this.#range *= 256) {
      this.#bytes.push(this.#base >>> 24);
      this.#base = (this.#base << 8) >>> 0;
    }
  }
}
