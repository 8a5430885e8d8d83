/** One option, declared once. Its flag, its help and the checks for unknown and unused options follow from this. */
export interface OptionSpec<Value = unknown> {
  /** What `--help` says. Without it, the option has no flag. */
  readonly help?: string;
  /** The heading that its flag stands under. */
  readonly group?: string;
  /** The flag, where that is not the option's name with hyphens. */
  readonly flag?: string;
  /** What `--help` calls the flag's value. Without it, the flag is a switch. */
  readonly value?: string;
  readonly choices?: readonly string[];
  /** The value that the flag's text stands for. `earlier` is that of the same flag before it. */
  parse?(text: string, earlier?: Value): Value;
  /** For a flag that names a file: the value that its bytes stand for. */
  parseFile?(bytes: Uint8Array): Promise<Value>;
  /** For an option that is an object: its members, which may have flags of their own. */
  readonly members?: OptionSpecs;
  /** For an option that is a list: a flag for each kind of item. The list keeps the order of the flags. */
  readonly items?: OptionSpecs;
  /** For an option that only some jobs have a use for. It completes "it is for ...". */
  readonly purpose?: string;
  /** Whether a job that has no use for it fails, where otherwise it would warn. */
  readonly isRefusedIfUnused?: boolean;
  /** Another option, without which this one has no effect. */
  readonly needs?: string;
  /** An option that serves as well as the one that it `needs`. */
  readonly orElse?: string;
  /** Another option, beside which this one has no effect. */
  readonly yieldsTo?: string;
}

/** Options by their names. */
export type OptionSpecs = Readonly<Record<string, OptionSpec>>;

/** A declaration for each member of `Options`, and for nothing else. */
export type SpecsOf<Options> = { readonly [Name in keyof Required<Options>]: OptionSpec<NonNullable<Options[Name]>> };

/** Declares the members of `Options`, which all have what is `shared` unless they say otherwise. */
export function declareOptions<Options>(
  shared: Pick<OptionSpec, "group" | "purpose" | "isRefusedIfUnused">,
  specs: SpecsOf<Options>,
): SpecsOf<Options> {
  const entries = Object.entries<OptionSpec>(specs).map(([name, spec]) => [name, { ...shared, ...spec }]);
  return Object.fromEntries(entries);
}

/** Several declarations as one. */
export function joinSpecs(list: readonly (OptionSpecs | undefined)[]): OptionSpecs {
  return Object.assign({}, ...list);
}

/** Those of the given options that `specs` declares and that have a value. It is how each stage gets only its part. */
export function pickOptions<Options extends object, Name extends string>(
  given: Options,
  specs: Readonly<Record<Name, OptionSpec>> | undefined,
): Pick<Options, Name & keyof Options> {
  const names = Object.keys(specs ?? {}) as (Name & keyof Options)[];
  const entries = names.filter((name) => given[name] !== undefined).map((name) => [name, given[name]]);
  return Object.fromEntries(entries);
}
