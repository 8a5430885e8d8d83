// Numbers and headers, read with none of pointfield's code.

const KINDS = "Int8 Uint8 Int16 Uint16 Int32 Uint32 Float32 Float64 BigInt64 BigUint64 Uint8".split(" ");

/** The DataView name of a PointField datatype. */
export const kindOf = (datatype) => KINDS[datatype - 1];
export const sizeOf = (datatype) => globalThis[`${kindOf(datatype)}Array`].BYTES_PER_ELEMENT;
export const viewOf = (bytes) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
export const isColour = ({ name, datatype, count }) => /^rgba?$/.test(name) && sizeOf(datatype) === 4 && count === 1;

export function insist(condition, message) {
  if (!condition) throw new Error(message);
}

/** Stores the number that a word spells, little-endian. */
export function storeWord(view, at, datatype, word) {
  const kind = kindOf(datatype);
  let value = kind.startsWith("Big") ? BigInt(word) : Number(word);
  if (/inf/i.test(word)) value = word.startsWith("-") ? -Infinity : Infinity;
  else insist(!Number.isNaN(value) || /nan|ind/i.test(word), `${word} is no number`);
  view[`set${kind}`](at, value, true);
  if (Number.isNaN(value) && word.startsWith("-")) view.setUint8(at + sizeOf(datatype) - 1, 0xff);
}

/** Lays fields back to back, and makes a cloud of zeros from them. */
export function blankCloud(columns, width, height) {
  let pointStep = 0;
  const fields = columns.map((column) => {
    const offset = pointStep;
    pointStep += sizeOf(column.datatype) * column.count;
    return { ...column, offset };
  });
  const data = new Uint8Array(pointStep * width * height);
  return { fields, width, height, pointStep, rowStep: pointStep * width, isBigEndian: false, isDense: false, data };
}

/** The words of each header line up to the one that `isLast`, and the bytes after it. */
export function splitHeader(file, isLast) {
  const lines = [];
  for (let at = 0; ; ) {
    let end = at;
    while (end < file.length && file[end] !== 10 && file[end] !== 13) end++;
    insist(end < file.length, "the header has no end");
    const line = new TextDecoder().decode(file.subarray(at, end)).trim();
    const usesBareCr = lines.length > 0 && lines[0].ending === "\r";
    const ending = file[end] === 10 ? "\n" : file[end + 1] === 10 && !usesBareCr ? "\r\n" : "\r";
    at = end + ending.length;
    lines.push({ words: line.split(/[ \t]+/), ending });
    if (isLast(line)) return { lines: lines.map(({ words }) => words), body: file.subarray(at) };
  }
}
