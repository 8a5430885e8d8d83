import { fail, quote } from "../errors.js";
import { freeName, repeatedName } from "../field.js";
import type { Warn } from "../report.js";

/** Hands out names that are one word in a header and differ from each other. */
export class ColumnNames {
  readonly #reserved: ReadonlySet<string>;
  readonly #given = new Set<string>();

  /** A `reserved` name goes only to the field that has it, through `own`. */
  constructor(reserved: Iterable<string>) {
    this.#reserved = new Set(reserved);
  }

  /** Whether `invent` would give exactly this name. */
  isFree(name: string): boolean {
    return !this.#reserved.has(name) && !this.#given.has(name);
  }

  /** The column of a field: the field's name itself, if that is a word. */
  own(name: string): string {
    return asWord(name) === name ? name : this.invent(name);
  }

  /** A new column with a name like this one. */
  invent(name: string): string {
    const free = freeName(asWord(name), (candidate) => !this.isFree(candidate));
    this.#given.add(free);
    return free;
  }
}

/** A name without white space or control characters. `_` alone would be padding. */
export function asWord(name: string): string {
  const word = name.replace(/[\s\p{Cc}]/gu, "_");
  return word === "" || word === "_" ? "unnamed" : word;
}

/** Fields of which no two share a name: a repeated name gets a number, and a warning. */
export function withDistinctNames<T extends { name: string }>(fields: T[], warn: Warn | undefined): T[] {
  if (repeatedName(fields) === undefined) return fields;
  const all = new Set(fields.map((field) => field.name));
  const repeats = new Map<string, number>();
  return fields.map((field) => {
    const repeat = (repeats.get(field.name) ?? 0) + 1;
    repeats.set(field.name, repeat);
    if (repeat === 1) return field;
    const name = freeName(`${field.name}_${repeat}`, (candidate) => all.has(candidate));
    all.add(name);
    warn?.({ code: "renamed-field", message: `field ${quote(field.name)} repeats; it is read as ${quote(name)}` });
    return { ...field, name };
  });
}

const MOST_COLUMNS = 2 ** 16;

/** Refuses a point whose values, at a column each, would make a header that nobody can read. */
export function checkColumnCount(values: number, format: string): void {
  if (values <= MOST_COLUMNS) return;
  fail(
    "limit",
    `a point has ${values} values, but ${format} is written with at most ${MOST_COLUMNS} columns; PCD holds arrays`,
  );
}
