import { fromBase64 } from "../../../src/bytes/base64.js";
import { decodeText } from "../../../src/bytes/text.js";
import { PAGE } from "../../../src/bytes/wasm.js";
import { fail, PointfieldError, printable } from "../../../src/errors.js";
import { type Limits, limitOf } from "../../../src/limits.js";

// The WebAssembly of `draco3d` is called directly, and its version is pinned for that reason. The package's own loader
// prints and imports Node's modules, and none of its functions gives float64 values.

/** The module's names for its functions, as `draco_decoder_nodejs.js` maps them. */
const EXPORTED_AS = {
  initialize: "g",
  free: "i",
  malloc: "k",
  valueCount: "v",
  valueSize: "B",
  newCloud: "P",
  attributeCount: "Q",
  pointCount: "R",
  deleteCloud: "S",
  isOk: "$",
  errorText: "aa",
  newDecoder: "Na",
  decode: "Oa",
  attribute: "Ta",
} as const;

type Functions = Record<keyof typeof EXPORTED_AS, (...values: number[]) => number>;

/** Decoding holds several copies of the points at once. */
const WORKING_COPIES = 4;
/** The library's memory never shrinks, so one that has grown past this is not used again. */
const MOST_KEPT_BYTES = 2 ** 26;

/** A decoded cloud. Each attribute has a value of `size` bytes for each point, back to back. */
export interface DracoCloud {
  points: number;
  attributes: { size: number; values: Uint8Array }[];
}

let compiled: Promise<WebAssembly.Module> | undefined;
let idle: Libdraco | undefined;

/** What `use` makes of the decoded data. The values that it is shown last only until it returns. */
export async function withDecoded<T>(
  bytes: Uint8Array,
  limits: Limits | undefined,
  use: (cloud: DracoCloud) => T,
): Promise<T> {
  compiled ??= import("./libdraco.generated.js")
    .then(({ wasm }) => WebAssembly.compile(fromBase64(wasm) as BufferSource))
    .catch((cause: unknown) => {
      compiled = undefined;
      throw new PointfieldError("unsupported", "Draco needs WebAssembly, which could not be loaded here", { cause });
    });
  const module = await compiled;
  const library = idle ?? new Libdraco(module);
  // After an error, its memory is in no known state.
  idle = undefined;
  try {
    const result = library.decode(bytes, limitOf("maxDecompressedBytes", limits), use);
    if (library.heap.length <= MOST_KEPT_BYTES) idle = library;
    return result;
  } catch (cause) {
    if (cause instanceof PointfieldError) throw cause;
    throw new PointfieldError("corrupt", `the Draco data of ${bytes.length} bytes is damaged`, { cause });
  }
}

function trap(): never {
  throw new WebAssembly.RuntimeError("Draco gave up");
}

class Libdraco {
  readonly #memory: WebAssembly.Memory;
  readonly #wasm: Functions;
  readonly #decoder: number;
  #limit = 0;

  constructor(module: WebAssembly.Module) {
    // Only `c` is needed, which grows the memory. The others throw, print, close a file and abort.
    const a = { a: trap, b: trap, c: (size: number) => this.#grow(size >>> 0), d: trap, e: trap };
    const { exports } = new WebAssembly.Instance(module, { a });
    this.#memory = exports.f as WebAssembly.Memory;
    const functions = Object.entries(EXPORTED_AS).map(([name, short]) => [name, exports[short]]);
    this.#wasm = Object.fromEntries(functions);
    this.#wasm.initialize();
    this.#decoder = this.#wasm.newDecoder();
  }

  get heap(): Uint8Array {
    return new Uint8Array(this.#memory.buffer);
  }

  decode<T>(bytes: Uint8Array, limit: number, use: (cloud: DracoCloud) => T): T {
    const wasm = this.#wasm;
    this.#limit = limit;
    const input = wasm.malloc(bytes.length) || trap();
    this.heap.set(bytes, input);
    const cloud = wasm.newCloud();
    const status = wasm.decode(this.#decoder, input, bytes.length, cloud);
    if (!wasm.isOk(status)) {
      const at = wasm.errorText(status);
      const reason = printable(decodeText(this.heap, at, this.heap.indexOf(0, at)));
      fail("corrupt", `the Draco data of ${bytes.length} bytes is damaged or cut short: ${reason}`);
    }
    const points = wasm.pointCount(cloud) >>> 0;
    const attributes = Array.from({ length: wasm.attributeCount(cloud) }, (_, i) =>
      this.#valuesOf(wasm.attribute(this.#decoder, cloud, i), points),
    );
    const result = use({ points, attributes });
    wasm.deleteCloud(cloud);
    wasm.free(input);
    return result;
  }

  #valuesOf(attribute: number, points: number): DracoCloud["attributes"][number] {
    const size = this.#wasm.valueSize(attribute);
    const words = new Uint32Array(this.#memory.buffer);
    // An attribute's first word points to its buffer, whose first two are the start and end of the values.
    const buffer = words[attribute / 4];
    const values = this.heap.subarray(words[buffer / 4], words[buffer / 4 + 1]);
    if (this.#wasm.valueCount(attribute) !== points || values.length < points * size) trap();
    return { size, values };
  }

  #grow(size: number): number {
    if (size >= 2 ** 31) fail("limit", `the Draco data needs ${size} bytes of memory, and Draco has 2 GiB`);
    if (size > MOST_KEPT_BYTES + WORKING_COPIES * this.#limit) {
      const problem = `the Draco data needs ${size} bytes of memory, too much for the limit of ${this.#limit}`;
      fail("limit", `${problem}; raise maxDecompressedBytes in \`limits\``);
    }
    this.#memory.grow(Math.ceil((size - this.heap.length) / PAGE));
    return 1;
  }
}
