// A small E57 writer that shares no code with the reader. It is JavaScript so that Node can run it to make the seed.

const PAYLOAD = 1020;
const physical = (at) => at + 4 * Math.floor(at / PAYLOAD);
const u16 = (...values) => Buffer.from(Uint16Array.from(values).buffer);
const u64 = (...values) => Buffer.from(BigUint64Array.from(values, BigInt).buffer);

export function crc32c(bytes) {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0x82f63b78 : 0);
  }
  return ~crc >>> 0;
}

/** A copy with the right checksum on every page. */
export function seal(bytes) {
  const file = Buffer.from(bytes);
  for (let at = 0; at < file.length; at += 1024)
    file.writeUInt32BE(crc32c(file.subarray(at, at + PAYLOAD)), at + PAYLOAD);
  return new Uint8Array(file);
}

export const single = (values) => ({
  xml: 'type="Float" precision="single"',
  values,
  bytes: Buffer.from(Float32Array.from(values).buffer),
});
export const double = (values) => ({
  xml: 'type="Float"',
  values,
  bytes: Buffer.from(Float64Array.from(values).buffer),
});
export const text = (values) => ({
  xml: 'type="String"',
  values,
  bytes: Buffer.from(values.flatMap((v) => [2 * v.length, ...Buffer.from(v)])),
});

export function integer(values, minimum, maximum, type = 'type="Integer"') {
  let bits = 0n;
  while (1n << bits <= BigInt(maximum) - BigInt(minimum)) bits++;
  const packed = values.reduceRight((all, value) => (all << bits) | (BigInt(value) - BigInt(minimum)), 0n);
  const length = Math.ceil((values.length * Number(bits)) / 8);
  const bytes = Buffer.from(Array.from({ length }, (_, i) => Number((packed >> BigInt(8 * i)) & 255n)));
  return { xml: `${type} minimum="${minimum}" maximum="${maximum}"`, values, bytes };
}

export const scaled = (values, minimum, maximum, scale, offset = 0) =>
  integer(values, minimum, maximum, `type="ScaledInteger" scale="${scale}" offset="${offset}"`);

export const xyz = (type, x, y = x, z = x) => ({ cartesianX: type(x), cartesianY: type(y), cartesianZ: type(z) });

export function pose([w, x, y, z], [tx, ty, tz]) {
  const floats = (values) =>
    Object.entries(values)
      .map(([k, v]) => (v ? `<${k} type="Float">${v}</${k}>` : `<${k} type="Float"/>`))
      .join("");
  return `<pose type="Structure"><rotation type="Structure">${floats({ w, x, y, z })}</rotation>
    <translation type="Structure">${floats({ x: tx, y: ty, z: tz })}</translation></pose>`;
}

const INDEX_PACKET = Buffer.concat([u16(0, 31), Buffer.alloc(28)]);
const EMPTY_PACKET = u16(2, 3);
const STREAMLESS_PACKET = u16(1, 7, 0, 0);

// Each packet takes `piece` bytes of every stream, so values are split and streams run at different speeds.
function packetsOf(streams, piece, onlyData) {
  const packets = [];
  for (let at = 0; streams.some((bytes) => bytes.length > at); at += piece) {
    const pieces = streams.map((bytes) => bytes.subarray(at, at + piece));
    const body = Buffer.concat([u16(pieces.length, ...pieces.map((bytes) => bytes.length)), ...pieces]);
    const length = 4 + 4 * Math.ceil(body.length / 4);
    packets.push(Buffer.concat([u16(1, length - 1), body], length));
    if (at === 0 && !onlyData) packets.push(EMPTY_PACKET, STREAMLESS_PACKET, INDEX_PACKET);
  }
  return Buffer.concat(packets);
}

/** Each scan is `{ members, xml, count }`. `onlyData` leaves out the rare kinds of packet. */
export function buildE57(scans, { piece = 7, xml = "", onlyData = false } = {}) {
  let logical = Buffer.alloc(48);
  const children = scans.map(({ members, xml = "", count = Object.values(members)[0].values.length }) => {
    const at = logical.length;
    const packets = packetsOf(
      Object.values(members).map((member) => member.bytes),
      piece,
      onlyData,
    );
    logical = Buffer.concat([logical, u64(1, 32 + packets.length, physical(at + 32), 0), packets]);
    const prototype = Object.entries(members).map(([name, member]) => `<${name} ${member.xml}/>`);
    return `<vectorChild type="Structure">${xml}
      <points type="CompressedVector" fileOffset="${physical(at)}" recordCount="${count}">
      <prototype type="Structure">${prototype.join("")}</prototype><codecs type="Vector"/></points></vectorChild>`;
  });
  const document = Buffer.from(`<?xml version="1.0" encoding="UTF-8"?>
    <e57Root type="Structure">${xml}<data3D type="Vector">${children.join("")}</data3D></e57Root>`);
  const pages = Math.ceil((logical.length + document.length) / PAYLOAD);
  Buffer.concat([Buffer.from("ASTM-E57"), u64(1, pages * 1024, physical(logical.length), document.length, 1024)]).copy(
    logical,
  );
  logical = Buffer.concat([logical, document]);
  const paged = Array.from({ length: pages }, (_, i) =>
    Buffer.concat([logical.subarray(i * PAYLOAD, (i + 1) * PAYLOAD)], 1024),
  );
  return seal(Buffer.concat(paged));
}

/** Two scans that differ in all that they can: test/fuzz/seeds/scans.e57. */
export const twoScans = () =>
  buildE57([
    { members: { ...xyz(single, [0.1, 2]), intensity: single([0.5, 1]), rowIndex: integer([-1, 7], -1, 7) } },
    {
      members: {
        rowIndex: integer([40000], 0, 40000),
        ...xyz((values) => scaled(values, -5000, 5000, 0.001), [1000], [2000], [3001]),
        "nor:normalX": single([1]),
        "nor:normalY": single([0]),
        "nor:normalZ": single([0]),
      },
      xml: pose([0.5, 0.5, 0.5, 0.5], [500000.001, 5000000.002, 0]),
    },
  ]);
