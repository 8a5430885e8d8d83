import { allocateUnfilled, bytesOf, dataViewOf } from "../../src/bytes/allocate.js";
import type { Feed, Reading } from "../../src/bytes/feed.js";
import { type Cloud, type CloudHeader, type Extra, headerOf, rowOf } from "../../src/cloud.js";
import { withDistinctNames } from "../../src/codec/column-names.js";
import { DOUBTS } from "../../src/codec/doubts.js";
import type { OpenedCloud } from "../../src/codec/format.js";
import { Datatype, isBigInt, typeNameOf } from "../../src/datatype.js";
import { counted, fail, printable, quote } from "../../src/errors.js";
import { packedLayout } from "../../src/field.js";
import { type Batches, mapBatches } from "../../src/kernels/read-rows.js";
import { type ListedColumn, SKIPPED } from "../shared/column-list.js";
import type { ColumnReaderOptions } from "../shared/column-options.js";
import { type Dialect, findDialect } from "./dialect.js";
import type { TextKind } from "./format.js";
import { findOverlongNumber, SAMPLED_BYTES } from "./long-numbers.js";
import { guessNames, namedColumns } from "./meanings.js";
import { AXES, CHANNELS, namesCoordinates } from "./names.js";
import { narrowColumn, needsNoNarrowing } from "./narrow.js";
import { isNumber } from "./numbers.js";
import { guessTypes, Survey } from "./survey.js";
import { SURVEY_TEXT } from "./survey-block.js";
import { type Block, CELL_BYTES, type OnMisfit, TableReader } from "./table.js";

const { FLOAT64, INT64, UINT64, UINT8 } = Datatype;

interface Kept {
  name: string;
  column: number;
  datatype: Datatype;
  scale: number;
}

/**
 * Surveys every row, since the last may be the one that needs float64. A file that is all at hand is parsed only
 * that once. Of a longer one nothing is kept, and `body` parses it again.
 */
export function* openText(kind: TextKind, feed: Feed, options: ColumnReaderOptions): Reading<OpenedCloud> {
  const { onWarning, work } = options;
  yield* feed.startText();
  if (feed.size === 0) onWarning?.(DOUBTS.empty);
  const found = yield* findDialect(feed, options);
  const named =
    namedColumns(found, options.columns) ?? (found.width === 0 ? AXES.map((name) => ({ name })) : undefined);
  const dialect = { ...found, width: named?.length ?? found.width };
  const { width } = dialect;
  const given: ListedColumn[] = named ?? Array.from({ length: width }, () => ({ name: "" }));

  feed.seek(dialect.start);
  yield* feed.fill(1);
  const firstRows = feed.bytes.slice(0, SAMPLED_BYTES);
  const blocks: Block[] | undefined = feed.isComplete ? [] : undefined;
  const { surveys, count } = yield* surveyRows(feed, dialect, blocks, options);
  const names = named?.map(({ name }) => name) ?? guessNames(kind, dialect, surveys);
  if (!options.columns && !namesCoordinates(names)) {
    const message = `the header (${printable(names.join(", "))}) has no x and y; \`columns\` renames its columns`;
    onWarning?.({ code: "ignored", message });
  }
  const { kept, extras } = chooseColumns(kind, names, given, surveys, options);
  yield* settleWideIntegers(
    feed,
    dialect,
    kept.filter(({ column }) => !given[column].datatype),
    surveys,
  );

  const overlong = findOverlongNumber(firstRows, !kept.some(({ datatype }) => isBigInt(datatype)));
  if (overlong)
    onWarning?.({ code: "rounded", message: `numbers such as ${overlong} have more digits than float64 holds` });

  const readAs = given.map((): Datatype => FLOAT64);
  for (const { column, datatype } of kept) if (given[column].datatype || isBigInt(datatype)) readAs[column] = datatype;
  const layout = packedLayout(withDistinctNames(kept, onWarning).map((column) => ({ ...column, count: 1 })));
  const header: CloudHeader = {
    ...headerOf(layout, { width: count, height: 1 }),
    ...(extras.length > 0 && { extras }),
  };
  const placements = kept.map(({ column, scale }, i) => ({
    field: layout.fields[i],
    column,
    scale,
    readAs: readAs[column],
  }));

  function toCloud(parts: readonly Block[]): Cloud {
    const rows = parts.reduce((sum, block) => sum + block.count, 0);
    const data = allocateUnfilled(rows * layout.pointStep);
    let to = 0;
    for (const block of parts) {
      const length = block.count * layout.pointStep;
      if (needsNoNarrowing(placements, width)) data.set(bytesOf(block.cells).subarray(0, length), to);
      else for (const each of placements) narrowColumn(block, width, each, dataViewOf(data), to, layout.pointStep);
      to += length;
    }
    return rowOf(header, rows, data);
  }
  const refuse: OnMisfit = (column, cell, line) => {
    const field = kept.find((each) => each.column === column);
    if (field)
      fail(
        "bad-data",
        `line ${line} has ${quote(cell)} for column ${quote(field.name)}, which is no ${typeNameOf(field.datatype)}`,
      );
  };
  function* body(): Batches<Cloud> {
    if (blocks && readAs.every((datatype) => datatype === FLOAT64)) yield toCloud(blocks.splice(0));
    else yield* mapBatches(new TableReader(dialect, readAs, refuse).blocks(feed, work), (block) => toCloud([block]));
  }
  return { header, encoding: "ascii", body: body() };
}

function* surveyRows(
  feed: Feed,
  dialect: Dialect,
  blocks: Block[] | undefined,
  { onWarning: warn, work }: ColumnReaderOptions,
): Reading<{ surveys: Survey[]; count: number }> {
  const surveys = Array.from({ length: dialect.width }, () => new Survey());
  const reader = new TableReader(
    dialect,
    surveys.map(() => FLOAT64),
    (column, cell, line) => {
      surveys[column].word ??= { cell, line };
    },
  );
  let count = 0;
  for (const block of reader.blocks(feed, work, SURVEY_TEXT)) {
    if (!block) {
      yield;
      continue;
    }
    for (const [i, survey] of surveys.entries()) {
      if (block.facts) survey.merge(block.facts[i]);
      else survey.add(block.cells, i * CELL_BYTES, dialect.width * CELL_BYTES, block.count);
    }
    blocks?.push(block);
    count += block.count;
  }
  const { declared = count } = reader;
  if (declared !== count) {
    const message = `the file declares ${counted(declared, "point")}, but holds ${count}`;
    warn?.({ code: declared > count ? "truncated" : "ignored", message });
  } else if (reader.endedInValue) {
    warn?.(DOUBTS.noLineEnd);
  }
  return { surveys, count };
}

function chooseColumns(
  kind: TextKind,
  names: readonly string[],
  given: readonly ListedColumn[],
  surveys: readonly Survey[],
  { columns, types, onWarning }: ColumnReaderOptions,
): { kept: Kept[]; extras: Extra[] } {
  const kept: Kept[] = [];
  const extras: Extra[] = [];
  const channels = CHANNELS.map((name) => surveys[names.indexOf(name)]);
  const guessed = guessTypes(names, surveys);
  const hasUnitColour = kind === "xyzrgb" && channels.every((survey) => survey?.isByteFraction);
  for (const [column, survey] of surveys.entries()) {
    const { word, hasNumbers } = survey;
    if (names[column] === SKIPPED ? columns : names[column] === "" && !hasNumbers && !word) continue;
    // pandas leaves its index unnamed.
    const name = names[column] || (column === 0 && survey.isWhole ? "index" : `column_${column + 1}`);
    const { datatype } = given[column];
    if (word) {
      const found = `line ${word.line} has ${quote(word.cell)} for column ${quote(name)}`;
      if (isNumber(word.cell))
        fail(
          "bad-data",
          `${found}, whose mark is unlike the other numbers'; choose \`decimal\` comma or \`decimal\` point`,
        );
      if (AXES.includes(name) || datatype) fail("bad-data", `${found}, which is no number`);
      onWarning?.({ code: "ignored", message: `${found}; a column of words is not read` });
      const description = `the words of column ${quote(name)}`;
      extras.push({
        format: "text",
        key: `words ${column}`,
        description,
        followsPoints: false,
        info: undefined,
        data: new Uint8Array(0),
      });
    } else if (hasUnitColour && CHANNELS.includes(name) && !datatype)
      kept.push({ name, column, datatype: UINT8, scale: 255 });
    else kept.push({ name, column, datatype: datatype ?? types?.get(name) ?? guessed[column], scale: 1 });
  }
  return { kept, extras };
}

// The ends of the 64-bit ranges round to the same doubles as their neighbours outside, so only a trial tells.
function* settleWideIntegers(
  feed: Feed,
  dialect: Dialect,
  kept: readonly Kept[],
  surveys: readonly Survey[],
): Reading<void> {
  const doubtful = kept.filter(({ column, datatype }) => {
    const { least, greatest } = surveys[column];
    return datatype === UINT64 ? greatest === 2 ** 64 : datatype === INT64 && Math.max(-least, greatest) === 2 ** 63;
  });
  if (doubtful.length === 0) return;
  const types = surveys.map((_, i) => doubtful.find(({ column }) => column === i)?.datatype ?? FLOAT64);
  const reader = new TableReader(dialect, types, (column) => {
    for (const each of doubtful) if (each.column === column) each.datatype = FLOAT64;
  });
  for (const block of reader.blocks(feed)) if (!block) yield;
}
