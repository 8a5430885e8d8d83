import { fail } from "./errors.js";

/** Bounds that keep a damaged or hostile file from exhausting memory. Each is far above real use. */
export interface Limits {
  /** The longest header of a file, in bytes. Default: 16 MiB. */
  maxHeaderBytes?: number;
  /** The most fields in a cloud, or properties in a PLY file. Default: 65,536. */
  maxFields?: number;
  /** The most bytes that one compressed block, chunk or message may expand to. Default: 2 GiB. */
  maxDecompressedBytes?: number;
}

const DEFAULT_LIMITS: Required<Limits> = {
  maxHeaderBytes: 2 ** 24,
  maxFields: 2 ** 16,
  maxDecompressedBytes: 2 ** 31,
};

/** The caller's limit of that name, or the default. */
export function limitOf(name: keyof Limits, limits: Limits | undefined): number {
  return limits?.[name] ?? DEFAULT_LIMITS[name];
}

/** Refuses an `amount` above the limit. `what` reads "the number of fields". */
export function checkLimit(name: keyof Limits, amount: number, what: string, limits: Limits | undefined): void {
  const limit = limitOf(name, limits);
  if (amount > limit) fail("limit", `${what} is ${amount}, above the limit of ${limit}; raise ${name} in \`limits\``);
}
