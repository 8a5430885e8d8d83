// Finds the small faults that could be made in the source, draws a sample, and builds them in behind switches.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { parseAst } from "rolldown/parseAst";

/** The model, the writers and `convert`. What is compiled to WebAssembly cannot take a switch. */
const SCOPE = [
  /^src\/(bytes\/|kernels\/|jobs\/convert\/)?[\w-]+\.ts$/,
  /^src\/io\/(\w+\/)?(write[\w-]*|rewrite|serialize|ros2-channels|destination)\.ts$/,
  /^formats\/\w+\/(encode|write|print)[\w-]*\.ts$/,
  /^formats\/(parquet\/[\w-]+|las\/(plan|grid|slots|store|record-writer)|text\/written-columns)\.ts$/,
];

const OTHER_OPERATOR = Object.fromEntries(
  "< <=, <= <, > >=, >= >, === !==, !== ===, + -, - +, * +, / *, % *, << >>, >> <<, >>> <<, & |, | &, ^ |"
    .split(", ")
    .map((pair) => pair.split(" ")),
);

/** Where a literal is a name or a type, and no value. */
const NOT_VALUES = new Set(["source", "key", "typeAnnotation", "typeArguments", "typeParameters", "returnType"]);
const TYPES = new Set(["TSInterfaceDeclaration", "TSTypeAliasDeclaration", "TSDeclareFunction"]);

export const digest = (text) => createHash("sha1").update(text).digest("hex").slice(0, 12);

/** Each change says what is put `before` and `after` its node. `mutate(ID, right, wrong)` gives one of the two. */
const replaced = (node, by, change = `→ ${by}`) => ({ node, change, before: "mutate(ID, (", after: `), ${by})` });
const forced = (node, to) => ({ ...replaced(node, to, `→ always ${to}`), before: "mutate(ID, !!(" });

/** A condition that always or never holds, or else that lacks one of its parts. */
function* conditionChanges(node, values = [true, false]) {
  if (node.type !== "LogicalExpression" || node.operator === "??") yield* values.map((value) => forced(node, value));
  else for (const part of [node.left, node.right]) yield* conditionChanges(part, [node.operator === "&&"]);
}

function* changesOf(node, code) {
  const { type, operator, value, expression } = node;
  if (type === "IfStatement" || type === "ConditionalExpression") yield* conditionChanges(node.test);
  if (type === "LogicalExpression" && operator === "??") yield replaced(node.left, "undefined");
  if (type === "BinaryExpression" && OTHER_OPERATOR[operator]) {
    const other = OTHER_OPERATOR[operator];
    const before = `((a, b) => mutate(ID, (a ${operator} b), (a ${other} b)))(`;
    const comma = { at: code.indexOf(operator, node.left.end), length: operator.length, text: "," };
    yield { node, change: `${operator} → ${other}`, before, after: ")", comma };
  }
  if (type === "MemberExpression" && node.object.name === "Math" && /^(min|max)$/.test(node.property.name)) {
    yield replaced(node, node.property.name === "min" ? "Math.max" : "Math.min");
  }
  if (type === "Literal" && typeof value === "number") yield replaced(node, value + 1);
  if (type === "Literal" && typeof value === "boolean") yield replaced(node, !value);
  // Names and codes are changed, but not the wording of messages and help.
  if (type === "Literal" && typeof value === "string" && /^\S+$/.test(value)) yield replaced(node, '""');
  if (type === "ExpressionStatement" && expression.callee?.type !== "Super") {
    yield { node: expression, change: "→ left out", before: "mutate(ID, true, false) && (", after: ")" };
  }
}

function* nodesOf(node) {
  if (typeof node !== "object" || node === null || TYPES.has(node.type)) return;
  if (node.type) yield node;
  for (const [key, child] of Object.entries(node)) if (!NOT_VALUES.has(key)) yield* nodesOf(child);
}

/** A mutant's id comes from its text and not its line, so that it outlasts edits elsewhere. */
function mutantsOf(file) {
  const code = readFileSync(file, "utf8");
  const repeats = new Map();
  return [...nodesOf(parseAst(code, { lang: "ts" }))]
    .flatMap((node) => [...changesOf(node, code)])
    .map(({ node: { start, end }, ...edit }, order) => {
      const what = `${code.slice(start, end).replace(/\s+/g, " ").slice(0, 80)}  ${edit.change}`;
      repeats.set(what, (repeats.get(what) ?? 0) + 1);
      const id = digest(`${file} ${what} ${repeats.get(what)}`);
      return { id, file, line: code.slice(0, start).split("\n").length, what, start, end, order, ...edit };
    });
}

/** All mutants, shuffled by the seed. */
export function allMutants(seed) {
  return ["src", "formats"]
    .flatMap((top) => readdirSync(top, { recursive: true }).map((path) => `${top}/${path.replaceAll("\\", "/")}`))
    .filter((file) => SCOPE.some((pattern) => pattern.test(file)))
    .flatMap(mutantsOf)
    .map((mutant) => ({ ...mutant, lot: digest(`${seed} ${mutant.id}`) }))
    .sort((a, b) => (a.lot < b.lot ? -1 : 1));
}

/** The code of one file with the switches of its `mutants`, each of which has a `number`. */
export function withSwitches(code, mutants) {
  const outerFirst = mutants.toSorted((a, b) => b.end - b.start - (a.end - a.start) || a.order - b.order);
  const edits = [
    ...outerFirst.toReversed().map(({ end, after }) => ({ at: end, text: after })),
    ...outerFirst.map(({ start, before, number }) => ({ at: start, text: before.replace("ID", number) })),
    ...outerFirst.flatMap(({ comma }) => comma ?? []),
  ].sort((a, b) => a.at - b.at);
  return edits.reduceRight(
    (rest, { at, length = 0, text }) => rest.slice(0, at) + text + rest.slice(at + length),
    code,
  );
}
