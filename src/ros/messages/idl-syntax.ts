import { quote } from "../../errors.js";
import { type Expression, readExpression } from "./idl-expression.js";
import { IdlTokens } from "./idl-tokens.js";

// The part of OMG IDL 4.2 that rosidl's grammar has, but for unions. `@foxglove/ros2idl-parser` has no constant
// expressions, refuses most escapes, and cannot leave a type that the text lacks for the caller to supply.

/** A type as it is written. A name's meaning depends on the scope in which it stands. */
export type IdlType =
  | { readonly name: string; readonly bound?: Expression }
  | { readonly element: IdlType; readonly bound?: Expression; readonly length?: Expression };

/** A name with its type: a member, or what a `typedef` declares. */
export interface IdlDeclarator {
  readonly name: string;
  readonly type: IdlType;
  readonly defaultValue?: Expression;
}

/** What a name stands for. An enumeration is an alias of an integer, and a constant for each of its values. */
export type IdlSymbol = { readonly scope: readonly string[]; readonly name: string } & (
  | { readonly kind: "struct"; readonly members: readonly IdlDeclarator[] }
  | { readonly kind: "alias"; readonly type: IdlType }
  | { readonly kind: "constant"; readonly type: IdlType; readonly value: Expression }
);

/** All that a text declares, in its order. */
export function readIdl(text: string): IdlSymbol[] {
  const reader = new IdlReader(text);
  while (reader.tokens.next !== "") reader.definition([]);
  return reader.symbols;
}

class IdlReader {
  readonly tokens: IdlTokens;
  readonly symbols: IdlSymbol[] = [];

  constructor(text: string) {
    this.tokens = new IdlTokens(text);
  }

  definition(scope: readonly string[]): void {
    const { tokens, symbols } = this;
    this.#annotations();
    if (tokens.accept("module")) {
      const inner = [...scope, tokens.identifier()];
      tokens.expect("{");
      while (!tokens.accept("}")) this.definition(inner);
    } else if (tokens.accept("const")) {
      const [type, name] = [this.#type(scope), tokens.identifier()];
      tokens.expect("=");
      symbols.push({ kind: "constant", scope, name, type, value: readExpression(tokens) });
    } else if (tokens.accept("typedef")) {
      for (const { name, type } of this.#declarators(scope)) symbols.push({ kind: "alias", scope, name, type });
    } else if (["struct", "enum", "union"].includes(tokens.next)) this.#type(scope);
    else tokens.refuseNext("a module, struct, enum, typedef or constant");
    tokens.expect(";");
  }

  /** Passes over annotations, and returns the value of a `@default` among them. */
  #annotations(): Expression | undefined {
    const { tokens } = this;
    let defaultValue: Expression | undefined;
    while (tokens.accept("@")) {
      const name = tokens.scopedName();
      if (!tokens.accept("(")) continue;
      while (!tokens.accept(")")) {
        const first = readExpression(tokens);
        const value = tokens.accept("=") ? readExpression(tokens) : first;
        if (name === "default") defaultValue = value;
        if (tokens.next !== ")") tokens.expect(",");
      }
    }
    return defaultValue;
  }

  #declarators(scope: readonly string[]): IdlDeclarator[] {
    const { tokens } = this;
    const [defaultValue, base] = [this.#annotations(), this.#type(scope)];
    const declarators: IdlDeclarator[] = [];
    do {
      const name = tokens.identifier();
      let type = base;
      while (tokens.accept("[")) {
        type = { element: type, length: readExpression(tokens) };
        tokens.expect("]");
      }
      declarators.push({ name, type, defaultValue });
    } while (tokens.accept(","));
    return declarators;
  }

  #type(scope: readonly string[]): IdlType {
    const { tokens } = this;
    if (tokens.next === "union") tokens.refuse(`ROS has no ${quote(tokens.next)}`);
    if (tokens.accept("struct")) return { name: this.#struct(scope) };
    if (tokens.accept("enum")) return { name: this.#enum(scope) };
    if (tokens.accept("sequence")) {
      tokens.expect("<");
      const element = this.#type(scope);
      const bound = tokens.accept(",") ? readExpression(tokens, true) : undefined;
      tokens.expect(">");
      return { element, bound };
    }
    let name = tokens.scopedName();
    if (name === "unsigned") name += ` ${tokens.identifier()}`;
    if (/\blong$/.test(name) && ["long", "double"].includes(tokens.next)) name += ` ${tokens.take()}`;
    if (!/^w?string$/.test(name) || !tokens.accept("<")) return { name };
    const bound = readExpression(tokens, true);
    tokens.expect(">");
    return { name, bound };
  }

  #struct(scope: readonly string[]): string {
    const { tokens } = this;
    const name = tokens.identifier();
    // Without members, it only announces one that follows.
    if (!tokens.accept("{")) return name;
    const members: IdlDeclarator[] = [];
    while (!tokens.accept("}")) {
      members.push(...this.#declarators(scope));
      tokens.expect(";");
    }
    this.symbols.push({ kind: "struct", scope, name, members });
    return name;
  }

  #enum(scope: readonly string[]): string {
    const { tokens, symbols } = this;
    const [name, type] = [tokens.identifier(), { name: "uint32" }];
    symbols.push({ kind: "alias", scope, name, type });
    tokens.expect("{");
    let count = 0n;
    do {
      this.#annotations();
      const value = count++;
      symbols.push({ kind: "constant", scope, name: tokens.identifier(), type, value: () => value });
    } while (tokens.accept(","));
    tokens.expect("}");
    return name;
  }
}
