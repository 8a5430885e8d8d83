import { fromBase64 } from "../../src/bytes/base64.js";
import { decodeText } from "../../src/bytes/text.js";
import { fail, PointfieldError } from "../../src/errors.js";

// laz-perf's WebAssembly is called directly, and its version is pinned for that reason. The package's own loader
// prints, adds handlers to the process, generates code, and comes in builds that each refuse the other platforms.

let compiled: Promise<WebAssembly.Module> | undefined;

/** laz-perf's module, imported on first use. */
export function loadLazPerf(): Promise<WebAssembly.Module> {
  compiled ??= import("./laz-perf.generated.js")
    .then(({ wasm }) => WebAssembly.compile(fromBase64(wasm) as BufferSource))
    .catch((cause: unknown) => {
      compiled = undefined;
      throw new PointfieldError("unsupported", "LAZ needs WebAssembly, which could not be loaded here", { cause });
    });
  return compiled;
}

type Call = (...values: number[]) => number;

interface Exports {
  memory: WebAssembly.Memory;
  __indirect_function_table: WebAssembly.Table;
  emscripten_stack_init: Call;
  __wasm_call_ctors: Call;
  malloc: Call;
  free: Call;
}

const PAGE_BYTES = 1 << 16;

function trap(): never {
  throw new WebAssembly.RuntimeError("laz-perf gave up");
}

/** Decodes one chunk after another, in a memory of its own. After an error it must be thrown away. */
export class ChunkDecoder {
  readonly #wasm: Exports;
  /** The members of the C++ class, by name. */
  readonly #members: Record<string, Call> = {};
  #self = 0;
  #input = 0;
  #recordLength = 0;

  constructor(module: WebAssembly.Module) {
    const provided = this.#imports();
    const imports: Record<string, Record<string, Call>> = {};
    for (const { module: from, name } of WebAssembly.Module.imports(module)) {
      imports[from] ??= {};
      imports[from][name] = provided[name] ?? (/^(_embind|environ)_/.test(name) ? () => 0 : trap);
    }
    this.#wasm = new WebAssembly.Instance(module, imports).exports as unknown as Exports;
    this.#wasm.emscripten_stack_init();
    this.#wasm.__wasm_call_ctors();
  }

  /** Starts on a chunk. */
  open(chunk: Uint8Array, format: number, recordLength: number): void {
    if (this.#self) this.#members.delete(this.#self);
    this.#wasm.free(this.#input);
    this.#input = this.#reserve(chunk.length);
    this.#heap.set(chunk, this.#input);
    this.#recordLength = recordLength;
    this.#self = this.#members.new();
    this.#members.open(this.#self, format, recordLength, this.#input);
  }

  /** The next records. */
  read(count: number): Uint8Array {
    const [self, step, { getPoint }] = [this.#self, this.#recordLength, this.#members];
    const output = this.#reserve(count * step);
    for (let i = 0; i < count; i++) getPoint(self, output + i * step);
    const records = this.#heap.slice(output, output + count * step);
    this.#wasm.free(output);
    return records;
  }

  /** How many bytes it has taken. It is not told where the chunk ends, so this is the way to see an overrun. */
  get consumed(): number {
    const words = new Uint32Array(this.#wasm.memory.buffer);
    // The object points to a decompressor, and that to its private state, whose third word is the read position.
    return words[words[words[this.#self / 4] / 4] / 4 + 2] - this.#input;
  }

  get #heap(): Uint8Array {
    return new Uint8Array(this.#wasm.memory.buffer);
  }

  #reserve(size: number): number {
    return (size < 2 ** 30 && this.#wasm.malloc(size)) || fail("limit", `laz-perf cannot hold ${size} bytes`);
  }

  #imports(): Record<string, Call> {
    const text = (at: number): string => decodeText(this.#heap, at, this.#heap.indexOf(0, at));
    const callable = (index: number): Call => this.#wasm.__indirect_function_table.get(index);
    let ownType: number | undefined;
    // Embind announces each class and member at start-up, with the function that invokes it.
    const register = (type: number, name: string, invoker: number, context: number): number => {
      if (type === ownType) this.#members[name] = callable(invoker).bind(undefined, context);
      return 0;
    };
    return {
      _embind_register_class: (type, ...rest) => {
        const [name, , destructor] = rest.slice(-3);
        if (text(name) !== "ChunkDecoder") return 0;
        ownType = type;
        this.#members.delete = callable(destructor);
        return 0;
      },
      _embind_register_class_constructor: (type, ...rest) => register(type, "new", rest[3], rest[4]),
      _embind_register_class_function: (type, name, ...rest) => register(type, text(name), rest[3], rest[4]),
      emscripten_memcpy_big: (to, from, size) => {
        this.#heap.copyWithin(to, from, from + size);
        return to;
      },
      emscripten_resize_heap: (size) => {
        this.#wasm.memory.grow(Math.ceil(((size >>> 0) - this.#heap.length) / PAGE_BYTES));
        return 1;
      },
    };
  }
}
