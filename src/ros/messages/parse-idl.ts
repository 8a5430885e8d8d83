import { fail, located, PointfieldError, quote } from "../../errors.js";
import type { Expression, IdlValue } from "./idl-expression.js";
import { type IdlDeclarator, type IdlSymbol, type IdlType, readIdl } from "./idl-syntax.js";
import { withGeneratedTypes } from "./interfaces.js";
import { type Constant, type Declaration, type DeclaredMember, plainName, primitiveOf } from "./schema.js";

type Scope = readonly string[];
type MemberType = Omit<DeclaredMember, "name">;
type ConstantSymbol = Extract<IdlSymbol, { kind: "constant" }>;

/** The types that `.msg` spells otherwise. */
const MSG_NAMES = new Map([
  ["boolean", "bool"],
  ["octet", "uint8"],
  ["char", "uint8"],
  ["float", "float32"],
  ["double", "float64"],
  ["short", "int16"],
  ["long", "int32"],
  ["long long", "int64"],
  ["unsigned short", "uint16"],
  ["unsigned long", "uint32"],
  ["unsigned long long", "uint64"],
]);

/** The types in a recording's IDL text, `type` first. A type that the text only names is left for linking to find. */
export function parseIdl(type: string, text: string): Declaration[] {
  let declared: Declaration[];
  try {
    declared = new Symbols(readIdl(text)).declarations();
  } catch (error) {
    // The stack is what bounds nested modules and parentheses, and a name that is defined by itself.
    if (error instanceof RangeError) fail("unsupported", "the IDL definition is circular or nested too deeply");
    throw error;
  }
  const types = withGeneratedTypes(declared);
  const root = types.find(({ name }) => name === plainName(type));
  return root ? [root, ...types] : fail("unsupported", `the IDL definition does not declare ${quote(type)}`);
}

const pathOf = ({ scope, name }: IdlSymbol): string => [...scope, name].join("::");

/** Gives the names and expressions of a text their meaning. */
class Symbols {
  readonly #byPath: ReadonlyMap<string, IdlSymbol>;
  readonly #values = new Map<IdlSymbol, IdlValue>();

  constructor(symbols: readonly IdlSymbol[]) {
    this.#byPath = new Map(symbols.map((symbol) => [pathOf(symbol), symbol]));
  }

  declarations(): Declaration[] {
    const all = [...this.#byPath.values()];
    const constants = all.filter((symbol) => symbol.kind === "constant");
    return all
      .filter((symbol) => symbol.kind === "struct")
      .map((struct) => {
        // rosidl keeps a type's constants in a module beside it, and gives an empty type a member.
        const own = constants.filter(({ scope }) => scope.join("::") === `${pathOf(struct)}_Constants`);
        const isEmpty = struct.members.every(({ name }) => name === "structure_needs_at_least_one_member");
        return {
          name: plainName(pathOf(struct)),
          members: isEmpty ? [] : struct.members.map((member) => this.#member(member, struct)),
          constants: own.flatMap((constant) => unlessUnknown(() => this.#constant(constant)) ?? []),
        };
      });
  }

  #member({ name, type, defaultValue }: IdlDeclarator, owner: IdlSymbol): DeclaredMember {
    try {
      const resolved = this.#resolve(type, owner.scope);
      const value = defaultValue && unlessUnknown(() => this.#evaluate(defaultValue, owner.scope));
      return { name, ...resolved, defaultText: value === undefined ? undefined : defaultText(value, resolved) };
    } catch (error) {
      throw located(error, `${pathOf(owner)}.${name}`);
    }
  }

  #constant(symbol: ConstantSymbol): Constant {
    const { type } = this.#resolve(symbol.type, symbol.scope);
    const value = this.#valueOf(symbol);
    const isCharacter = type === "uint8" && typeof value === "string";
    return { name: symbol.name, type, text: isCharacter ? String(value.charCodeAt(0)) : textOf(value) };
  }

  #valueOf(symbol: ConstantSymbol): IdlValue {
    let value = this.#values.get(symbol) ?? this.#evaluate(symbol.value, symbol.scope);
    // `~` flips as many bits as the type has.
    const [, bits] = /^uint(\d+)$/.exec(this.#resolve(symbol.type, symbol.scope).type) ?? [];
    if (bits && typeof value === "bigint" && value < 0n) value = BigInt.asUintN(Number(bits), value);
    this.#values.set(symbol, value);
    return value;
  }

  #evaluate(expression: Expression, scope: Scope): IdlValue {
    return expression((name) => {
      const symbol = this.#find(name, scope);
      return symbol?.kind === "constant" ? this.#valueOf(symbol) : fail("unsupported", `${quote(name)} is no constant`);
    });
  }

  #size(expression: Expression | undefined, scope: Scope): number | undefined {
    const value = expression && this.#evaluate(expression, scope);
    if (value === undefined) return undefined;
    const isSize = typeof value === "bigint" && value >= 0n && value < 2n ** 32n;
    return isSize ? Number(value) : fail("unsupported", `${quote(String(value))} is no size`);
  }

  #resolve(type: IdlType, scope: Scope): MemberType {
    const bound = this.#size(type.bound, scope);
    if ("element" in type) {
      const element = this.#resolve(type.element, scope);
      if (element.length !== undefined) fail("unsupported", "ROS has no arrays of arrays");
      return { ...element, length: this.#size(type.length, scope) ?? "any", maxLength: bound };
    }
    const symbol = this.#find(type.name, scope);
    if (symbol?.kind === "alias") return this.#resolve(symbol.type, symbol.scope);
    if (symbol) return { type: plainName(pathOf(symbol)) };
    const name = MSG_NAMES.get(type.name) ?? type.name.replace(/^::/, "");
    return primitiveOf(name, "ros2") ? { type: name, maxTextLength: bound } : { type: plainName(name) };
  }

  /** A name is sought in its own scope, and then in each around that. */
  #find(name: string, scope: Scope): IdlSymbol | undefined {
    if (name.startsWith("::")) return this.#byPath.get(name.slice(2));
    const found = this.#byPath.get([...scope, name].join("::"));
    return found ?? (scope.length > 0 ? this.#find(name, scope.slice(0, -1)) : undefined);
  }
}

// A constant or a default takes no room in a message, so one that rests on a missing file must not stop decoding.
function unlessUnknown<T>(evaluate: () => T): T | undefined {
  try {
    return evaluate();
  } catch (error) {
    if (error instanceof PointfieldError) return undefined;
    throw error;
  }
}

function textOf(value: IdlValue): string {
  return Object.is(value, -0) ? "-0.0" : String(value);
}

// rosidl writes an array's default as a Python tuple in a string.
function defaultText(value: IdlValue, { length }: MemberType): string {
  if (typeof value !== "string") return textOf(value);
  return length === undefined ? JSON.stringify(value) : value.replace(/^\((.*?),?\)$/s, "[$1]").replace(/\s+/g, " ");
}
