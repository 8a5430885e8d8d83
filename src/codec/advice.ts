import { PointfieldError } from "../errors.js";
import { checkOptionNames } from "./check-options.js";
import type { OptionSpecs } from "./option-spec.js";
import { pickOptions } from "./option-spec.js";
import type { DecodeOptions } from "./options.js";

// A message names an option in backticks, and gives advice in a clause of its own, after a semicolon. Both patterns
// step over what stands in double quotes, since that is text from the user's data.
const QUOTE_OR_OPTION = /"[^"]*"|`(\w+)`/g;
const QUOTE_OR_CLAUSE = /"[^"]*"|; (?:"[^"]*"|[^;"\n])*/g;
/** Such advice is for a later conversion, whichever job gives it. */
const FOR_CONVERT = "; convert ";

/** The message with each option that it names spelled another way, such as by its flag. */
export function respellOptions(message: string, spell: (name: string) => string | undefined): string {
  return message.replace(QUOTE_OR_OPTION, (whole, name?: string) => (name && spell(name)) || whole);
}

/** The message without advice that names an option which is not offered. */
export function withUsableAdvice(message: string, offered: OptionSpecs): string {
  const usable = Object.entries(offered).flatMap(([name, { members = {} }]) => [name, ...Object.keys(members)]);
  return message.replace(QUOTE_OR_CLAUSE, (clause) => {
    const names = [...clause.matchAll(QUOTE_OR_OPTION)].flatMap(([, name]) => name ?? []);
    return clause.startsWith(FOR_CONVERT) || names.every((name) => usable.includes(name)) ? clause : "";
  });
}

/** Runs a job that offers these options. It is not given any other, which gets a warning, and advises no other. */
export async function offering<Options extends DecodeOptions, Result>(
  offered: OptionSpecs,
  given: Options,
  job: (options: Options) => Promise<Result>,
): Promise<Result> {
  checkOptionNames(given, offered);
  const onWarning: Options["onWarning"] = ({ code, message }) =>
    given.onWarning?.({ code, message: withUsableAdvice(message, offered) });
  try {
    return await job({ ...pickOptions(given, offered), onWarning } as Options);
  } catch (error) {
    if (error instanceof PointfieldError) error.message = withUsableAdvice(error.message, offered);
    throw error;
  }
}
