// A PCD reader for all three encodings.

export const slips = [
  "leaves padding columns out of the point step",
  "takes the data from the file's end",
  "skips white space after the header",
  "keeps the width in 16 bits",
  "keeps a count in a byte",
  "drops the high bit of an LZF distance",
  "keeps an LZF length in a byte",
  "splits rows at single spaces",
];

const DATATYPES = { I1: 1, U1: 2, I2: 3, U2: 4, I4: 5, U4: 6, F4: 7, F8: 8, I8: 9, U8: 10 };
const SETTERS = [
  0,
  "Int8",
  "Uint8",
  "Int16",
  "Uint16",
  "Int32",
  "Uint32",
  "Float32",
  "Float64",
  "BigInt64",
  "BigUint64",
];

function inflate(input, size, slip) {
  const output = new Uint8Array(size);
  let written = 0;
  for (let at = 0; at < input.length; ) {
    const control = input[at++];
    if (control < 32) {
      for (let i = 0; i <= control; i++) output[written++] = input[at++];
      continue;
    }
    let length = (control >> 5) + 2 + (control >> 5 === 7 ? input[at++] : 0);
    if (slip === "keeps an LZF length in a byte") length &= 0xff;
    const high = control & (slip === "drops the high bit of an LZF distance" ? 15 : 31);
    const distance = (high << 8) + input[at++] + 1;
    for (let i = 0; i < length; i++, written++) output[written] = output[written - distance];
  }
  if (written !== size) throw new Error("the LZF data has another size");
  return output;
}

function readText(body, columns, points, pointStep, slip, onWarning) {
  const text = new TextDecoder().decode(body);
  const rows = text.split("\n").filter((row) => row.trim());
  if (rows.length < points) throw new Error("too few rows");
  if (points > 0 && !text.endsWith("\n")) onWarning({ code: "truncated", message: "the last row may be cut" });
  const view = new DataView(new ArrayBuffer(points * pointStep));
  for (let point = 0; point < points; point++) {
    const words = rows[point].trim().split(slip === "splits rows at single spaces" ? " " : /\s+/);
    for (const { offset, size, count, datatype } of columns) {
      for (let i = 0; i < count; i++) {
        const word = words.shift().replace("inf", "Infinity");
        const value = datatype > 8 ? BigInt(word) : Number(word);
        view[`set${SETTERS[datatype]}`](point * pointStep + offset + i * size, value, true);
      }
    }
  }
  return new Uint8Array(view.buffer);
}

function readCompressed(body, columns, points, pointStep, slip) {
  const view = new DataView(body.buffer, body.byteOffset, body.length);
  const [packed, size] = [view.getUint32(0, true), view.getUint32(4, true)];
  if (body.length < 8 + packed) throw new Error("cut short");
  const plain = inflate(body.subarray(8, 8 + packed), size, slip);
  const data = new Uint8Array(points * pointStep);
  for (const { offset, size, count } of columns) {
    const bytes = size * count;
    for (let i = 0; i < points * bytes; i++) {
      data[Math.floor(i / bytes) * pointStep + offset + (i % bytes)] = plain[offset * points + i];
    }
  }
  return data;
}

export const codec = (slip) => ({
  format: "pcd",
  // What takes pointfield's notes. So does a colour in text, where NaNs are all alike.
  supports: { without: ["stamp", "frame", "bool", "odd-names", "viewpoint", "no-fields", "colour", "nan-payload"] },
  decode(file, { onWarning }) {
    const header = {};
    let at = 0;
    while (!header.DATA) {
      const end = file.indexOf(10, at);
      if (end < 0) throw new Error("no DATA line");
      const [key, ...values] = new TextDecoder().decode(file.subarray(at, end)).trim().split(/\s+/);
      header[key === "COLUMNS" ? "FIELDS" : key] = values;
      at = end + 1;
    }
    if (slip === "skips white space after the header") while ([9, 10, 13, 32].includes(file[at])) at++;
    let pointStep = 0;
    const columns = header.FIELDS.map((name, i) => {
      const [size, offset] = [Number(header.SIZE[i]), pointStep];
      const count = Number(header.COUNT?.[i] ?? 1) & (slip === "keeps a count in a byte" ? 0xff : -1);
      if (name !== "_" || slip !== "leaves padding columns out of the point step") pointStep += size * count;
      return { name, offset, size, count, datatype: DATATYPES[header.TYPE[i].toUpperCase() + size] };
    });
    const width = Number(header.WIDTH[0]) & (slip === "keeps the width in 16 bits" ? 0xffff : -1);
    const height = Number(header.HEIGHT?.[0] ?? 1);
    const [body, points] = [file.subarray(at), width * height];
    const size = points * pointStep;
    const readers = {
      ascii: readText,
      binary_compressed: readCompressed,
      binary() {
        if (body.length < size) throw new Error("cut short");
        return slip === "takes the data from the file's end"
          ? body.subarray(body.length - size)
          : body.subarray(0, size);
      },
    };
    const data = readers[header.DATA[0]](body, columns, points, pointStep, slip, onWarning);
    const fields = columns.filter(({ name }) => name !== "_");
    return { fields, width, height, pointStep, rowStep: width * pointStep, data, isBigEndian: false, isDense: false };
  },
});
