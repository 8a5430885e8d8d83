import { fail } from "../errors.js";

/** Refuses a flag's text. `what` reads "a whole number". */
export function expected(what: string): never {
  return fail("bad-argument", `Expected ${what}.`);
}

/** Parses a whole number from 0. */
export function wholeNumber(text: string): number {
  return /^\d{1,15}$/.test(text) ? Number(text) : expected("a whole number");
}

/** Parses a number above 0. */
export function positiveNumber(text: string): number {
  return Number(text) > 0 && Number.isFinite(Number(text)) ? Number(text) : expected("a number above 0");
}

/** Parses names separated by commas, and adds them to those of earlier flags of the same name. */
export function nameList(text: string, earlier: string | readonly string[] = []): string[] {
  const names = text.split(",").map((name) => name.trim());
  return names.includes("") ? expected("names separated by commas") : [earlier, names].flat();
}
