import { type BigIntStats, fstatSync, statSync } from "node:fs";

/** The same for all names of one file: links, other spellings, other mounts. */
export type Identity = string;

/** The identity of a file whose status is known. */
export function identityOf({ dev, ino }: Pick<BigIntStats, "dev" | "ino">): Identity {
  return `${dev}:${ino}`;
}

/** The identity of the regular file at a path or descriptor, if there is one. */
export function identityAt(place: string | number): Identity | undefined {
  try {
    const status = typeof place === "number" ? fstatSync(place, { bigint: true }) : statSync(place, { bigint: true });
    return status.isFile() ? identityOf(status) : undefined;
  } catch {
    return undefined;
  }
}

/** Whether a path leads to a folder. */
export function isDirectory(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** Whether a path stands for descriptor 0. Opening it anew would fail for a socket. */
export function isStandardInput(path: string): boolean {
  return /^(-|\/dev\/stdin|\/(dev|proc\/self)\/fd\/0)$/.test(path);
}

/** Whether a path stands for descriptor 1. Opening it anew would fail for a socket, and undo a shell's `>>`. */
export function isStandardOutput(path: string): boolean {
  return /^(-|\/dev\/stdout|\/(dev|proc\/self)\/fd\/1)$/.test(path);
}
