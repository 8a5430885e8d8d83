import { messageOf, PointfieldError, printable } from "../src/errors.js";

/** Runs a file operation, and turns its failure into a `PointfieldError`: "cannot read x.pcd: no such file". */
export async function attempt<T>(verb: string, path: string, operation: () => T | Promise<T>): Promise<T> {
  try {
    return await operation();
  } catch (cause) {
    if (cause instanceof PointfieldError) throw cause;
    const reason = /^E[A-Z]+: ([^,]+)/.exec(messageOf(cause))?.[1] ?? messageOf(cause);
    const code = (cause as NodeJS.ErrnoException).code === "ENOENT" ? "not-found" : "io";
    throw new PointfieldError(code, printable(`cannot ${verb} ${path}: ${reason}`), { cause });
  }
}
