import { ByteReader } from "../../src/bytes/byte-reader.js";
import { readRange, type Source } from "../../src/bytes/source.js";
import { type StoredMessage, summarize } from "../../src/codec/container.js";
import { isDamage, skipOrThrow } from "../../src/codec/damage.js";
import type { RecordingOptions } from "../../src/codec/options.js";
import { checkAborted, located } from "../../src/errors.js";
import { limitOf } from "../../src/limits.js";
import type { Threads } from "../../src/pool/threads.js";
import { ZeroTail } from "../shared/zero-tail.js";
import type { Channels } from "./channels.js";
import { chunkMessages, collectMessages, isVerifiedChunk, salvageMessages } from "./chunk.js";
import { compareCrc32, crc32 } from "./crc32.js";
import { chunkOf, extraPart, type McapSection, type Span } from "./part.js";
import { MAGIC, Op, RECORD_HEAD, readRecord, readSize } from "./record.js";

/** What a scan found. */
export interface ScannedMcap {
  readonly parts: McapSection[];
  /** The byte from which it could use nothing more. Undefined where it reached the end of its span or of the data. */
  readonly lostFrom: number | undefined;
}

/** How much is read at once, and about how many bytes of messages outside chunks are read as one chunk. */
const WINDOW = 2 ** 20;

type DecodeChunk = (bytes: Uint8Array, threads?: Threads) => Promise<StoredMessage[]>;

/** Reads a stretch of the data section record by record. Given the whole file, it verifies the data's checksum. */
export async function scanRecords(
  source: Source,
  span: Span,
  channels: Channels,
  options: RecordingOptions,
): Promise<ScannedMcap> {
  const tail =
    span.end === source.size ? await ZeroTail.of(source, options.signal) : new ZeroTail(source.size, source.size);
  return new Scanner(source, span, tail, channels, options).scan();
}

class Scanner {
  readonly #source: Source;
  readonly #span: Span;
  readonly #tail: ZeroTail;
  readonly #channels: Channels;
  readonly #options: RecordingOptions;
  readonly #parts: McapSection[] = [];
  #window: Uint8Array = new Uint8Array(0);
  #windowStart = 0;
  /** The checksum so far, where it can be verified. */
  #crc: number | undefined;
  /** Messages outside chunks that follow one another. */
  #run: { start: number; end: number; messages: StoredMessage[] } | undefined;

  constructor(source: Source, span: Span, tail: ZeroTail, channels: Channels, options: RecordingOptions) {
    this.#source = source;
    this.#span = span;
    this.#tail = tail;
    this.#channels = channels;
    this.#options = options;
    this.#crc = span.start === 0 && span.end === source.size ? 0 : undefined;
  }

  async scan(): Promise<ScannedMcap> {
    const lostFrom = await this.#walk();
    this.#closeRun();
    return { parts: this.#parts, lostFrom };
  }

  async #walk(): Promise<number | undefined> {
    let start = Math.max(this.#span.start, MAGIC.length);
    await this.#sum({ start: 0, end: MAGIC.length });
    while (start + RECORD_HEAD <= this.#span.end) {
      const head = new ByteReader(await this.#read(start, RECORD_HEAD));
      const op = head.uint8("a record");
      const length = readSize(head, "a record");
      const span = { start, end: start + RECORD_HEAD + length };
      // A recorder that streams a chunk fills in its sizes only when it closes it.
      if (op === 0 || span.end > this.#span.end || (length === 0 && op <= Op.DATA_END)) {
        if (op === Op.CHUNK) await this.#salvage({ start, end: this.#span.end });
        return start;
      }
      if (op === Op.FOOTER) return undefined;
      if (op === Op.DATA_END) {
        if (length >= 4 && !this.#tail.spoils(span.end))
          this.#verify(new ByteReader(await this.#read(start + RECORD_HEAD, 4)).uint32("a checksum"));
        return undefined;
      }
      if (op !== Op.MESSAGE) this.#closeRun();
      if (this.#tail.spoils(span.end) && !(op === Op.CHUNK && (await this.#isVerified(span)))) {
        if (op === Op.CHUNK) await this.#salvage({ start, end: this.#tail.start });
        return start;
      }
      try {
        await this.#take(op, span);
      } catch (error) {
        const noun = op === Op.CHUNK ? "chunk" : "record";
        skipOrThrow(error, `the ${noun} at byte ${start}`, `a ${noun}`, this.#options);
        this.#closeRun();
        this.#crc = undefined;
      }
      await this.#sum(span);
      start = span.end;
    }
    return start < this.#span.end ? start : undefined;
  }

  async #take(op: number, span: Span): Promise<void> {
    const { start, end } = span;
    if (op === Op.CHUNK) await this.#addChunk(span);
    else if (op === Op.ATTACHMENT || op === Op.METADATA) {
      const content = new ByteReader(await this.#read(start, Math.min(end - start, WINDOW)));
      content.bytes(RECORD_HEAD + (op === Op.ATTACHMENT ? 16 : 0), "an attachment's times");
      this.#parts.push(extraPart(this.#source, span, op, content.sizedText("its name")));
    } else if (op === Op.MESSAGE) {
      const { content } = readRecord(new ByteReader(await this.#read(start, end - start)));
      const message = this.#channels.readMessage(content);
      this.#run ??= { start, end, messages: [] };
      this.#run.messages.push(message);
      this.#run.end = end;
      if (end - this.#run.start >= WINDOW) this.#closeRun();
    } else if (op === Op.SCHEMA || op === Op.CHANNEL) {
      collectMessages(await this.#read(start, end - start), this.#channels);
    }
  }

  async #addChunk(span: Span): Promise<void> {
    const decode = this.#decoderOf(chunkMessages);
    this.#keep(span, await decode(await this.#read(span.start, span.end - span.start)), decode);
  }

  async #salvage({ start, end: furthest }: Span): Promise<void> {
    const decode = this.#decoderOf(salvageMessages);
    const bytes = await this.#read(
      start,
      Math.min(furthest - start, limitOf("maxDecompressedBytes", this.#options.limits)),
    );
    const { messages, end } = await this.#tail.salvage(bytes, start, decode);
    this.#keep({ start, end }, messages, decode);
  }

  // A chunk keeps its decoder, which must not keep the scanner and its window.
  #decoderOf(decoder: typeof chunkMessages): DecodeChunk {
    const [source, channels, { limits }] = [this.#source, this.#channels, this.#options];
    // The scan itself reads through a window, which it must keep.
    return (bytes, threads) => decoder(bytes, channels, limits, threads && { source, threads });
  }

  #keep(span: Span, messages: readonly StoredMessage[], decode: DecodeChunk): void {
    if (messages.length > 0)
      this.#parts.push({ ...span, chunk: chunkOf(this.#source, span, summarize(messages), decode) });
  }

  async #isVerified({ start, end }: Span): Promise<boolean> {
    return isVerifiedChunk(await this.#read(start, end - start), this.#options.limits);
  }

  #closeRun(): void {
    if (!this.#run) return;
    const { start, end, messages } = this.#run;
    const channels = this.#channels;
    const decode = (bytes: Uint8Array): StoredMessage[] => collectMessages(bytes, channels);
    const chunk = chunkOf(this.#source, { start, end }, summarize(messages), decode, "run of messages");
    this.#parts.push({ start, end, chunk });
    this.#run = undefined;
  }

  #verify(stored: number): void {
    try {
      if (this.#crc !== undefined) compareCrc32(this.#crc, stored, "its");
    } catch (error) {
      if (!this.#options.skipDamaged || !isDamage(error)) throw located(error, "the data section");
      const message = `the data section is damaged at an unknown place, so a message may be wrong: ${error.message}`;
      this.#options.onWarning?.({ code: "damaged", message });
    }
  }

  async #sum({ start, end }: Span): Promise<void> {
    for (let at = start; this.#crc !== undefined && at < end; at += WINDOW) {
      this.#crc = crc32(await this.#read(at, Math.min(end - at, WINDOW)), this.#crc);
    }
  }

  async #read(start: number, length: number): Promise<Uint8Array> {
    if (start < this.#windowStart || start + length > this.#windowStart + this.#window.length) {
      checkAborted(this.#options.signal);
      this.#options.onProgress?.({ done: start, total: this.#source.size });
      // A long record comes with the head of the next one.
      const wanted = Math.min(Math.max(length + RECORD_HEAD, WINDOW), this.#span.end - start);
      this.#window = await readRange(this.#source, start, wanted, "a record");
      this.#windowStart = start;
    }
    return this.#window.subarray(start - this.#windowStart, start - this.#windowStart + length);
  }
}
