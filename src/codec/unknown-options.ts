import { quote } from "../errors.js";
import { nearestName } from "../nearest-name.js";
import type { DecodeOptions } from "./options.js";

/** Warns of each option that is not `known`. `homeOf` names the option that a stray one belongs inside. */
export function warnOfUnknown(
  given: DecodeOptions,
  known: readonly string[],
  homeOf?: (name: string) => string | undefined,
): void {
  if (!given.onWarning) return;
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined || known.includes(name)) continue;
    const [home, nearest] = [homeOf?.(name), nearestName(name, known)];
    const advice = home ? `; it belongs in \`${home}\`` : nearest ? `; did you mean \`${nearest}\`?` : "";
    given.onWarning({ code: "ignored", message: `the unknown option ${quote(name)} is ignored${advice}` });
  }
}
