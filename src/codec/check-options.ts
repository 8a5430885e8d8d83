import { fail, quote } from "../errors.js";
import { checkThreadOptions, type ThreadOptions } from "../pool/threads.js";
import type { OptionSpec, OptionSpecs } from "./option-spec.js";
import type { DecodeOptions } from "./options.js";
import { warnOfUnknown } from "./unknown-options.js";

type Values = Readonly<Record<string, unknown>>;

/** Warns of each option, and each member of one, that a job does not offer. */
export function checkOptionNames(given: DecodeOptions, offered: OptionSpecs): void {
  // `paths.map(readCloud)` passes an index.
  if (typeof given === "number") return;
  if (typeof given !== "object" || given === null) {
    fail("bad-argument", `the options are an object, not ${quote(String(given))}`);
  }
  if ("jobs" in offered) checkThreadOptions(given as ThreadOptions);
  const { onWarning } = given;
  if (!onWarning) return;
  const names = Object.keys(offered);
  const homeOf = (stray: string): string | undefined =>
    names.find((name) => Object.hasOwn(offered[name].members ?? offered[name].items ?? {}, stray));
  warnOfUnknown(given, names, homeOf);
  for (const [name, { members }] of Object.entries(offered)) {
    const value = (given as Values)[name];
    if (members && typeof value === "object")
      warnOfUnknown({ ...value, onWarning }, [...Object.keys(members), "onWarning"]);
  }
}

/**
 * Warns of, or refuses, each of the `offered` options that is given and that none of the job's stages and codecs
 * has a use for, so that nobody believes it had an effect. `situation` reads "on a pcd file".
 */
export function checkOptionUse(
  given: DecodeOptions,
  offered: OptionSpecs,
  used: readonly (OptionSpecs | false | undefined)[],
  situation: string,
): void {
  const values = given as Values;
  const unused = new Map<string, string[]>();
  for (const [name, spec] of Object.entries(offered)) {
    if (spec.purpose === undefined || !isGiven(values[name])) continue;
    const obstacles = used.flatMap((specs) => (specs && name in specs ? [obstacleTo(specs[name], values)] : []));
    if (obstacles.includes(undefined)) continue;
    const reason = obstacles[0] ?? `${situation}: it is for ${spec.purpose}`;
    const label = `\`${firstMemberOf(spec, values[name]) ?? name}\``;
    if (spec.isRefusedIfUnused) fail("bad-argument", `${label} has no effect ${reason}`);
    unused.set(reason, [...(unused.get(reason) ?? []), label]);
  }
  for (const [reason, labels] of unused) {
    const rest =
      labels.length === 1 ? `has no effect ${reason}` : `have no effect ${reason.replace("it is", "they are")}`;
    given.onWarning?.({ code: "ignored", message: `${labels.join(", ")} ${rest}` });
  }
}

function isGiven(value: unknown): boolean {
  return value !== undefined && value !== null && value !== false;
}

function obstacleTo({ needs, orElse, yieldsTo }: OptionSpec, values: Values): string | undefined {
  if (needs && !isGiven(values[needs]) && !(orElse && isGiven(values[orElse]))) return `without \`${needs}\``;
  return yieldsTo && isGiven(values[yieldsTo]) ? `beside \`${yieldsTo}\`` : undefined;
}

// It is the members that have flags, so they are what a user of the command knows.
function firstMemberOf({ members = {} }: OptionSpec, value: unknown): string | undefined {
  return Object.keys(members).find((member) => isGiven((value as Values | null)?.[member]));
}
