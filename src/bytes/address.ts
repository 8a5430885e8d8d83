import { messageOf } from "../errors.js";

const DEEPEST_CAUSE = 4;

/** An address without its user, password, query and fragment, which are often secret. */
export function withoutSecrets(address: string): string {
  return address.replace(/[?#].*/s, "").replace(/^([^/]*\/\/)[^/]*@/, "$1");
}

/**
 * A copy of an error of `fetch`, and of its causes, that is safe to log. The original may quote the address, or one
 * that it was redirected to, in its message, its stack or any property, so only name, code and message carry over.
 */
export function errorWithoutSecrets(error: unknown, depth = 0): Error {
  const { name, code, cause } = Object(error) as { name?: unknown; code?: unknown; cause?: unknown };
  const copy = new Error(
    messageOf(error).replace(/[a-z]+:\/\/\S+/gi, withoutSecrets),
    cause && depth < DEEPEST_CAUSE ? { cause: errorWithoutSecrets(cause, depth + 1) } : {},
  );
  return Object.assign(copy, typeof name === "string" && { name }, typeof code === "string" && { code });
}
