import type { Channel } from "../../codec/container.js";
import { hasSameDefinition } from "../../codec/container.js";
import type { TableColumn } from "../../codec/message-writers.js";
import { fail, located, printable, quote } from "../../errors.js";
import { freeName } from "../../field.js";
import type { Message } from "../../io/recording/messages.js";
import type { Topic } from "../../io/recording/topics.js";
import type { ReportLoss } from "../../report.js";
import { ColumnSurvey, columnsOfProtobuf, columnsOfStruct, type MemberColumn } from "../../ros/messages/columns.js";
import { printValue } from "../../ros/messages/print-json.js";
import { profileOf, resolveChannel } from "../../ros/messages/resolve.js";
import type { ConversionOptions } from "./options.js";
import type { MessageSupply } from "./read-messages.js";

/** Some topics of one input. */
export interface TablePart {
  readonly input: MessageSupply;
  readonly topics: readonly Topic[];
}

/** The columns of a table of messages, and how a message fills them. */
export interface TableLayout {
  readonly columns: readonly TableColumn[];
  cellsOf(message: Message, input: MessageSupply, report: ReportLoss): unknown[];
}

/** A column that says which message a row is. */
interface PlaceColumn extends TableColumn {
  cellOf(message: Message, input: MessageSupply): unknown;
}

const FILE: PlaceColumn = { name: "file", type: "string", cellOf: (_, { place }) => place };
const TOPIC: PlaceColumn = { name: "topic", type: "string", cellOf: ({ topic }) => topic };
const INDEX: PlaceColumn = { name: "message_index", type: "int64", cellOf: ({ index }) => BigInt(index) };
const LOG_TIME: PlaceColumn = {
  name: "log_time",
  type: "int64",
  cellOf: ({ logTime }) =>
    logTime < 2n ** 63n ? logTime : fail("out-of-range", `a log time of ${logTime} ns does not fit a table's 64 bits`),
};

/** The columns are those of all the parts' definitions. Messages that have none are read once for this. */
export async function planMessageTable(
  parts: readonly TablePart[],
  holdsLists: boolean,
  { fields, limits }: Pick<ConversionOptions, "fields" | "limits">,
): Promise<TableLayout> {
  const all = await memberColumns(parts, limits);
  const members = fields ? chooseColumns(all, fields) : all;
  const topicNames = new Set(parts.flatMap(({ topics }) => topics.map(({ topic }) => topic)));
  const places = [...(parts.length > 1 ? [FILE] : []), ...(topicNames.size > 1 ? [TOPIC] : []), INDEX, LOG_TIME];

  // SQL does not tell upper from lower case. The members keep their names before the columns that are added.
  const taken = new Set<string>();
  function named<T extends TableColumn>(column: T): T {
    const name = freeName(column.name.replace(NOT_UNICODE, "\ufffd"), (each) => taken.has(each.toLowerCase()));
    taken.add(name.toLowerCase());
    return { ...column, name };
  }
  const asWritten = (column: MemberColumn): MemberColumn =>
    !holdsLists && (column.isList || column.type === "bytes") ? { ...column, type: "json", isList: false } : column;
  const written = members.map(asWritten).map(named);
  return {
    columns: [...places.map(named), ...written],
    cellsOf(message, input, report) {
      const cells = places.map((column) => asUnicode(column.cellOf(message, input), column, report));
      for (const column of written) cells.push(cellOf(message.message, column, report));
      return cells;
    },
  };
}

async function memberColumns(
  parts: readonly TablePart[],
  limits: ConversionOptions["limits"],
): Promise<MemberColumn[]> {
  const survey = new ColumnSurvey(limits);
  const defined: Channel[] = [];
  const columns: MemberColumn[] = [];
  for (const { input, topics } of parts) {
    for (const channel of topics.flatMap(({ channels }) => channels).filter(isDefined)) {
      if (defined.some((other) => other.encoding === channel.encoding && hasSameDefinition(other, channel))) continue;
      defined.push(channel);
      try {
        columns.push(...(await definedColumns(channel, limits)));
      } catch (error) {
        throw located(error, input.source.name);
      }
    }
    const topic = topics.filter(({ channels }) => !channels.every(isDefined)).map((each) => each.topic);
    if (topic.length === 0) continue;
    for await (const { message } of input.messages(undefined, { topic })) survey.add(message);
  }
  return joinColumns([...columns, ...survey.columns()]);
}

function isDefined(channel: Channel): boolean {
  return channel.encoding === "protobuf" || profileOf(channel) !== undefined;
}

async function definedColumns(channel: Channel, limits: ConversionOptions["limits"]): Promise<MemberColumn[]> {
  if (channel.encoding === "protobuf") {
    return columnsOfProtobuf((await import("../../ros/protobuf/channel.js")).protobufTypeOf(channel), limits);
  }
  // The newest layout has every member of the older ones.
  return columnsOfStruct((await resolveChannel(channel)).layouts[0], limits);
}

/** Each column once. A member that only some definitions have is empty in the rows of the others. */
function joinColumns(columns: readonly MemberColumn[]): MemberColumn[] {
  const byPath = new Map<string, MemberColumn>();
  const typeOf = ({ type, isList }: MemberColumn): string => `${type}${isList ? "[]" : ""}`;
  const refuse = ({ name }: MemberColumn, both: string): never =>
    fail("field-mismatch", `the messages have different definitions, in which ${quote(name)} is ${both}`);
  for (const column of columns) {
    const earlier = byPath.get(JSON.stringify(column.path)) ?? column;
    if (typeOf(earlier) !== typeOf(column)) refuse(column, `${typeOf(earlier)} and ${typeOf(column)}`);
    byPath.set(JSON.stringify(column.path), earlier);
  }
  for (const { path } of byPath.values()) {
    for (let length = 0; length < path.length; length++) {
      const outer = byPath.get(JSON.stringify(path.slice(0, length)));
      if (outer) refuse(outer, `${typeOf(outer)} and several columns`);
    }
  }
  return [...byPath.values()];
}

/** A name chooses one column, or all those of a struct or an array. */
function chooseColumns(columns: readonly MemberColumn[], names: readonly string[]): MemberColumn[] {
  const chosen = names.flatMap((wanted) => {
    const found = columns.filter(({ name }) => name === wanted || name.startsWith(`${wanted}.`));
    if (found.length > 0 || [FILE, TOPIC, INDEX, LOG_TIME].some(({ name }) => name === wanted)) return found;
    const choices = printable(columns.map(({ name }) => name).join(", "));
    return fail("field-mismatch", `the messages have no member ${quote(wanted)}; they have ${choices || "none"}`);
  });
  return [...new Set(chosen)];
}

function cellOf(message: unknown, column: MemberColumn, report: ReportLoss): unknown {
  const { path, type, isList, element } = column;
  let value = message;
  for (const key of path) {
    value = value != null && Object.hasOwn(value, key) ? (value as Record<string, unknown>)[key] : undefined;
  }
  if (value === undefined || value === null) return undefined;
  if (type === "json") return printValue(value, element, true, 0);
  if (type === "string" && isList) return (value as string[]).map((text) => asUnicode(text, column, report));
  if (typeof value === "number" && (type === "int64" || type === "uint64")) return BigInt(value);
  return asUnicode(value, column, report);
}

/** What stands for a byte that is not UTF-8. */
const NOT_UNICODE = /\p{Surrogate}/gu;

// One such byte makes a reader refuse the whole table.
function asUnicode(value: unknown, { name }: TableColumn, report: ReportLoss): unknown {
  if (typeof value !== "string") return value;
  const text = value.replace(NOT_UNICODE, "\ufffd");
  if (text !== value) report({ kind: "field", message: `bytes of ${quote(name)} that are not UTF-8 become U+FFFD` });
  return text;
}
