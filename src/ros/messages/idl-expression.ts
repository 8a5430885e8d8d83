import { fail, quote } from "../../errors.js";
import type { IdlTokens } from "./idl-tokens.js";

// Constant expressions: OMG IDL 4.2, 7.2.6 and 7.4.1.4.3.

/** An integer is a bigint, and a character a string. */
export type IdlValue = bigint | number | string | boolean;

/** Gives an expression's value. That waits until all is read, since a recording puts included files last. */
export type Expression = (constant: (name: string) => IdlValue) => IdlValue;

/** From the loosest binding to the tightest. `<` and `>` each open a shift. */
const OPERATORS = [["|"], ["^"], ["&"], ["<", ">"], ["+", "-"], ["*", "/", "%"]];
const ON_INTEGERS: Readonly<Record<string, (a: bigint, b: bigint) => bigint | undefined>> = {
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "&": (a, b) => a & b,
  "<": (a, b) => (b >= 0n && b < 64n ? a << b : undefined),
  ">": (a, b) => (b >= 0n && b < 64n ? a >> b : undefined),
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => (b === 0n ? undefined : a / b),
  "%": (a, b) => (b === 0n ? undefined : a % b),
};
const ON_FLOATS: Readonly<Record<string, ((a: number, b: number) => number) | undefined>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
};
const INTEGER_LIMIT = 2n ** 64n;
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t", v: "\v", b: "\b", r: "\r", f: "\f", a: "\x07" };
const QUOTED = /^L?["']/;

/** Reads an expression. As a bound, it ends at a `>` that is not between parentheses. */
export function readExpression(tokens: IdlTokens, isBound = false, level = 0): Expression {
  if (level === OPERATORS.length) return readOperand(tokens);
  let expression = readExpression(tokens, isBound, level + 1);
  while (OPERATORS[level].includes(tokens.next) && !(isBound && tokens.next === ">")) {
    const operator = tokens.take();
    if (operator === "<" || operator === ">") tokens.expect(operator);
    const [left, right] = [expression, readExpression(tokens, isBound, level + 1)];
    expression = (constant) => apply(operator, left(constant), right(constant));
  }
  return expression;
}

function readOperand(tokens: IdlTokens): Expression {
  if (["-", "+", "~"].includes(tokens.next)) {
    const sign = tokens.take();
    const operand = readOperand(tokens);
    return (constant) => apply(sign === "~" ? "^" : "*", sign === "+" ? 1n : -1n, operand(constant));
  }
  if (tokens.accept("(")) {
    const inner = readExpression(tokens);
    tokens.expect(")");
    return inner;
  }
  const literal = readLiteral(tokens);
  if (literal !== undefined) return () => literal;
  const name = tokens.scopedName();
  return (constant) => constant(name);
}

function readLiteral(tokens: IdlTokens): IdlValue | undefined {
  const { next } = tokens;
  if (/^(true|false)$/i.test(next)) return tokens.take().toLowerCase() === "true";
  if (/^0[0-7]+$/.test(next)) return BigInt(`0o${tokens.take()}`);
  if (/^(\d+|0x.+)$/i.test(next)) return BigInt(tokens.take());
  if (/^\.?\d/.test(next)) return Number.parseFloat(tokens.take());
  if (!QUOTED.test(next)) return undefined;
  let text = "";
  while (QUOTED.test(tokens.next)) text += unescaped(tokens.take().replace(QUOTED, "").slice(0, -1));
  return text;
}

// rosidl takes any escape. One that IDL does not know stays as it is written.
function unescaped(text: string): string {
  return text.replace(/\\([0-7]{1,3}|x[\da-fA-F]{1,2}|u[\da-fA-F]{1,4}|[ntvbrfa\\?'"])/g, (_, code: string) => {
    if (/^\d/.test(code)) return String.fromCharCode(Number.parseInt(code, 8));
    return code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? code);
  });
}

function apply(operator: string, a: IdlValue, b: IdlValue): IdlValue {
  if (typeof a === "bigint" && typeof b === "bigint") {
    const result = ON_INTEGERS[operator](a, b);
    if (result !== undefined && -INTEGER_LIMIT <= result && result <= INTEGER_LIMIT) return result;
  } else if ([a, b].every((value) => typeof value === "bigint" || typeof value === "number")) {
    const result = ON_FLOATS[operator]?.(Number(a), Number(b));
    if (result !== undefined) return result;
  }
  return fail("unsupported", `${quote(`${a} ${operator.replace(/[<>]/, "$&$&")} ${b}`)} has no value in IDL`);
}
