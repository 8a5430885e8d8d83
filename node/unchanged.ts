import { type BigIntStats, fstatSync, readSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { fail, printable } from "../src/errors.js";
import { identityOf } from "./identity.js";

const SAMPLES = 8;
const SAMPLE_BYTES = 256;
/** A recorder that closes a bag writes this much of it again, and changes no message. */
const HEAD_BYTES = 8192;
/** An append sets the file's time a moment before its size. */
const APPEND_MS = 20;

/** Tells a file that only grows, as a running recorder's does, from one that is written anew. */
export class Unchanged {
  readonly #path: string;
  readonly #original: BigIntStats;
  #samples: Buffer | undefined;

  constructor(path: string, original: BigIntStats) {
    this.#path = path;
    this.#original = original;
  }

  /** Before a read: refuses another file of the same name, and takes note of what this one holds. */
  open(file: number): void {
    if (identityOf(fstatSync(file, { bigint: true })) !== identityOf(this.#original)) this.#refuse("was replaced");
    this.#samples ??= this.#sample(file);
  }

  /** After a read: refuses a file whose bytes may not be those that it had at first. */
  async check(file: number): Promise<void> {
    const { size, mtimeNs } = this.#original;
    const now = fstatSync(file, { bigint: true });
    if (now.size < size) this.#refuse(`shrank to ${now.size} bytes`);
    if (now.mtimeNs === mtimeNs && now.size === size) return;
    const hasGrown = now.size > size || (await sleep(APPEND_MS).then(() => fstatSync(file).size > size));
    if (!hasGrown || !this.#samples?.equals(this.#sample(file))) this.#refuse("was rewritten");
  }

  #refuse(what: string): never {
    return fail("io", `${printable(this.#path)} ${what} while it was read`);
  }

  #sample(file: number): Buffer {
    const size = Number(this.#original.size);
    const from = size > 2 * HEAD_BYTES ? HEAD_BYTES : 0;
    const length = Math.min(SAMPLE_BYTES, size - from);
    const samples = Buffer.alloc(SAMPLES * length);
    for (let i = 0; i < SAMPLES; i++) {
      readSync(file, samples, i * length, length, from + Math.floor(((size - from - length) * i) / (SAMPLES - 1)));
    }
    return samples;
  }
}
