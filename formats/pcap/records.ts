/** A link-layer frame as it was captured. */
export interface LinkFrame {
  readonly linkType: number;
  /** Nanoseconds since the epoch. */
  readonly time: bigint;
  readonly data: Uint8Array;
}

/** How the records from some place in a capture on are read. It never changes, so reading can resume with it. */
export interface RecordReader {
  /** How many bytes of a record `lengthOf` needs. */
  readonly headBytes: number;
  /** The whole length of the record at `at`. */
  lengthOf(view: DataView, at: number): number;
  /** The record's frame; or the reader for what follows, where the record changes that; or nothing. */
  read(record: Uint8Array): LinkFrame | RecordReader | undefined;
}

/** No capture tool writes a longer record, so such a length is damage. */
export const LONGEST_RECORD = 2 ** 24;
