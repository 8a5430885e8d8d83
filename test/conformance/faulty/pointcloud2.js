// A reader and a writer of PointCloud2 in CDR.

export const slips = [
  "takes is_dense and the data from the message's end",
  "reads every message as little-endian",
  "keeps the row step in 16 bits",
  "writes a name's length in characters",
  "has width before height in both halves",
  "writes a row step of 0 for a single row",
];

function decode(file, slip) {
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  const isLittle = file[1] === 1 || slip === "reads every message as little-endian";
  let at = 4;
  const byte = () => view.getUint8(at++);
  const word = () => {
    at += (-at & 3) + 4;
    return view.getUint32(at - 4, isLittle);
  };
  const bytes = () => {
    const length = word();
    at += length;
    if (at > file.length) throw new Error("cut short");
    return file.subarray(at - length, at);
  };
  const text = () => new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes().subarray(0, -1));
  const cloud = { stamp: BigInt(word()) * 10n ** 9n + BigInt(word()), frameId: text(), height: word(), width: word() };
  if (slip === "has width before height in both halves") [cloud.width, cloud.height] = [cloud.height, cloud.width];
  cloud.fields = [];
  for (let left = word(); left > 0; left--) {
    cloud.fields.push({ name: text(), offset: word(), datatype: byte(), count: word() });
  }
  Object.assign(cloud, {
    isBigEndian: byte() > 0,
    pointStep: word(),
    rowStep: word(),
    data: bytes(),
    isDense: byte() > 0,
  });
  if (slip === "keeps the row step in 16 bits") cloud.rowStep &= 0xffff;
  if (slip !== "takes is_dense and the data from the message's end") return cloud;
  return { ...cloud, data: file.subarray(-1 - cloud.data.length, -1), isDense: file.at(-1) > 0 };
}

function encode(cloud, isLittle, slip) {
  const file = Buffer.alloc(cloud.data.length + 65_536);
  file[1] = isLittle ? 1 : 0;
  let at = 4;
  const byte = (value) => file.writeUint8(Number(value), at++);
  const word = (value) => {
    at = file[isLittle ? "writeUint32LE" : "writeUint32BE"](Number(value), at + (-at & 3));
  };
  const text = (value) => {
    word(1 + (slip === "writes a name's length in characters" ? value.length : Buffer.byteLength(value)));
    at += file.write(value, at) + 1;
  };
  const { stamp = 0n, frameId = "" } = cloud;
  for (const part of [stamp / 10n ** 9n, stamp % 10n ** 9n]) word(part);
  text(frameId);
  const shape = [cloud.height, cloud.width];
  if (slip === "has width before height in both halves") shape.reverse();
  for (const size of [...shape, cloud.fields.length]) word(size);
  for (const { name, offset, datatype, count } of cloud.fields) {
    text(name);
    word(offset);
    byte(datatype);
    word(count);
  }
  byte(cloud.isBigEndian);
  const rowStep = slip === "writes a row step of 0 for a single row" && cloud.height === 1 ? 0 : cloud.rowStep;
  for (const size of [cloud.pointStep, rowStep, cloud.data.length]) word(size);
  file.set(cloud.data, at);
  at += cloud.data.length;
  byte(cloud.isDense);
  return file.subarray(0, at);
}

export const codec = (slip) => ({
  format: "cdr",
  encodings: ["cdr", "cdr_big_endian"],
  supports: { without: ["viewpoint"] },
  decode: (file) => decode(file, slip),
  encode: (cloud, { encoding }) => encode(cloud, encoding === "cdr", slip),
});
