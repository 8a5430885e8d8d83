import { type Command, InvalidArgumentError, Option } from "commander";
import { optionsOfJob } from "../formats/api.js";
import { readSmallFile } from "../node/command-jobs.js";
import { type JobOptions, PointfieldError } from "../node.js";
import type { OptionSpec, OptionSpecs } from "../src/codec/option-spec.js";
import { located } from "../src/errors.js";
import { progressBar } from "./progress.js";
import { beQuiet, printWarning, spellOptionsAs } from "./terminal.js";

type Values = Record<string, unknown>;

/** A flag, and where its value goes among the options. */
interface Flag {
  name: string;
  spec: OptionSpec;
  get(values: Values): unknown;
  set(values: Values, value: unknown): void;
}

function flagsOf(specs: OptionSpecs): Flag[] {
  const all = Object.entries(specs).flatMap(([name, spec]): Flag[] => [
    { name, spec, get: (values) => values[name], set: (values, value) => (values[name] = value) },
    ...Object.entries(spec.members ?? {}).map(
      ([member, own]): Flag => ({
        name: member,
        spec: own,
        get: (values) => (values[name] as Values | undefined)?.[member],
        set: (values, value) => (values[name] = { ...(values[name] as Values), [member]: value }),
      }),
    ),
    ...Object.entries(spec.items ?? {}).map(
      ([item, own]): Flag => ({
        name: item,
        spec: own,
        get: () => undefined,
        set: (values, value) => (values[name] = [...((values[name] as unknown[]) ?? []), value]),
      }),
    ),
  ]);
  return all.filter(({ spec }) => spec.help !== undefined);
}

function spellingOf({ name, spec }: Flag): string {
  return `--${spec.flag ?? name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** The flag for each option of a job. Advice may also name an option of `convert`. */
function spellingsOf(specs: OptionSpecs): Map<string, string> {
  const flags = [...flagsOf(optionsOfJob("convert")), ...flagsOf(specs)];
  return new Map(flags.map((flag) => [flag.name, spellingOf(flag)]));
}

/** A declared parser as commander wants it, which then names the flag and the text in its error. */
export function parserOf<T>(parse: (text: string, earlier?: T) => T): (text: string, earlier: T) => T {
  return (text, earlier) => {
    try {
      return parse(text, earlier);
    } catch (error) {
      throw error instanceof PointfieldError ? new InvalidArgumentError(error.message) : error;
    }
  };
}

/**
 * Gives a command a flag for each option of a job. The function that it returns gives those options once the command
 * line is parsed, with the files that they name read, and with warnings and progress going to the terminal.
 */
export function addJobFlags<Options extends JobOptions>(
  command: Command,
  job: Parameters<typeof optionsOfJob>[0],
): () => Promise<Options> {
  const specs = optionsOfJob(job);
  const values: Values = {};
  const files = new Map<Flag, string>();
  command
    .option("-q, --quiet", "print no progress, and nothing that only says that all went well")
    .on("option:quiet", beQuiet);
  for (const flag of flagsOf(specs)) {
    const { value, help, group, choices, parse, parseFile } = flag.spec;
    const option = new Option(value ? `${spellingOf(flag)} <${value}>` : spellingOf(flag), help);
    if (group) option.helpGroup(`${group}:`);
    if (choices) option.choices(choices);
    if (parse && value) option.argParser((text) => parserOf(parse)(text, flag.get(values)));
    // Commander's own listener comes first, and leaves the value that it has checked and parsed.
    command.addOption(option).on(`option:${option.name()}`, (text: string) => {
      if (parseFile) files.set(flag, text);
      else flag.set(values, value ? command.getOptionValue(option.attributeName()) : (parse?.("") ?? true));
    });
  }
  return async () => {
    spellOptionsAs(spellingsOf(specs));
    for (const [flag, path] of files) flag.set(values, await readFlagFile(flag.spec, path));
    return { ...(values as Options), onWarning: printWarning, onProgress: progressBar() };
  };
}

async function readFlagFile({ parseFile }: OptionSpec, path: string): Promise<unknown> {
  return parseFile?.(await readSmallFile(path)).catch((error) => {
    throw located(error, path);
  });
}
