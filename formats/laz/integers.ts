// LASzip's adaptive arithmetic code for 32-bit differences. laz-perf has it too, but keeps the chunk table to itself.

const SHORTEST_RANGE = 2 ** 24;
/** The bits of a difference that are modelled. Those below are stored plain. */
const MODELLED_BITS = 8;

/** Symbol frequencies, which are turned into interval starts at growing distances. */
export class SymbolModel {
  readonly starts: number[] = [];
  #counts: number[];
  #cycle: number;
  #left: number;

  constructor(symbols: number) {
    this.#counts = new Array(symbols).fill(1);
    this.#cycle = this.#left = (symbols + 6) >> 1;
    this.#rescale();
  }

  see(symbol: number): void {
    this.#counts[symbol]++;
    if (--this.#left > 0) return;
    if (this.#total > 2 ** 15) this.#counts = this.#counts.map((count) => (count + 1) >> 1);
    this.#rescale();
    this.#cycle = this.#left = Math.min((5 * this.#cycle) >> 2, 8 * (this.#counts.length + 6));
  }

  get #total(): number {
    return this.#counts.reduce((sum, count) => sum + count);
  }

  #rescale(): void {
    const scale = Math.floor(2 ** 31 / this.#total);
    let below = 0;
    for (const [symbol, count] of this.#counts.entries()) {
      this.starts[symbol] = (scale * below) >>> 16;
      below += count;
    }
  }
}

/** The same for one bit, with its own precision and pace. */
export class BitModel {
  readonly starts = [0, 2 ** 12];
  #zeros = 1;
  #total = 2;
  #cycle = 4;
  #left = 4;

  see(bit: number): void {
    if (bit === 0) this.#zeros++;
    if (--this.#left > 0) return;
    this.#total += this.#cycle;
    if (this.#total > 2 ** 13) {
      this.#zeros = (this.#zeros + 1) >> 1;
      this.#total = Math.max((this.#total + 1) >> 1, this.#zeros + 1);
    }
    this.starts[1] = (this.#zeros * Math.floor(2 ** 31 / this.#total)) >>> 18;
    this.#cycle = this.#left = Math.min((5 * this.#cycle) >> 2, 64);
  }
}

/** Reads two interleaved series of integers, each stored as its difference from the one before. */
export class IntegerReader {
  readonly #bytes: Uint8Array;
  readonly #widths = [new SymbolModel(33), new SymbolModel(33)];
  readonly #smallest = new BitModel();
  readonly #byWidth: SymbolModel[] = [];
  readonly #previous = [0, 0];
  #at = 0;
  #value = 0;
  #range = 2 ** 32 - 1;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
    while (this.#at < 4) this.#shiftIn();
  }

  /** Whether it has needed more bytes than there are. */
  get isOverrun(): boolean {
    return this.#at > this.#bytes.length;
  }

  /** The next of a series. */
  next(series: 0 | 1): number {
    this.#previous[series] = (this.#previous[series] + this.#difference(series)) >>> 0;
    return this.#previous[series];
  }

  #difference(series: number): number {
    const width = this.#symbol(this.#widths[series], 15);
    if (width === 0) return this.#symbol(this.#smallest, 13);
    if (width === 32) return -(2 ** 31);
    const plain = Math.max(0, width - MODELLED_BITS);
    this.#byWidth[width] ??= new SymbolModel(2 ** (width - plain));
    const code = this.#symbol(this.#byWidth[width], 15) * 2 ** plain + this.#plainBits(plain);
    return code >= 2 ** (width - 1) ? code + 1 : code + 1 - 2 ** width;
  }

  #symbol(model: SymbolModel | BitModel, precision: number): number {
    const { starts } = model;
    const unit = this.#range >>> precision;
    const symbol = starts.findLastIndex((start) => start * unit <= this.#value);
    this.#narrow(starts[symbol] * unit, symbol + 1 < starts.length ? starts[symbol + 1] * unit : this.#range);
    model.see(symbol);
    return symbol;
  }

  #plainBits(count: number): number {
    if (count === 0) return 0;
    if (count > 19) return this.#plainBits(16) + this.#plainBits(count - 16) * 2 ** 16;
    const unit = this.#range >>> count;
    const bits = Math.floor(this.#value / unit);
    this.#narrow(bits * unit, (bits + 1) * unit);
    return bits;
  }

  #narrow(from: number, to: number): void {
    this.#value -= from;
    for (this.#range = to - from; this.#range < SHORTEST_RANGE; this.#range *= 256) this.#shiftIn();
  }

  #shiftIn(): void {
    this.#value = ((this.#value << 8) | this.#bytes[this.#at++]) >>> 0;
  }
}
