const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const hex = (text) => Buffer.from(text, "hex");

function words(bytes, little, ...values) {
  const buffer = Buffer.alloc(bytes * values.length);
  for (const [i, value] of values.entries()) buffer[little ? "writeUIntLE" : "writeUIntBE"](value, i * bytes, bytes);
  return buffer;
}

/** Link types, and the bytes that each puts before an IPv4 header. */
export const LINKS = {
  ethernet: [1, hex(`${"ff".repeat(12)}0800`)],
  vlan: [1, hex(`${"ff".repeat(12)}88a80001810000020800`)],
  cooked: [113, hex(`${"00".repeat(14)}0800`)],
  cooked2: [276, hex(`0800${"00".repeat(18)}`)],
  raw: [101, hex("")],
};

/** The time of frame `n`, in nanoseconds. */
export const timeOf = (n) => 1_700_000_000_000_000_000n + BigInt(n) * 1_327_000n;

/** A UDP datagram with its IPv4 header. */
export function udp(payload, host = 201) {
  const ip = join(
    words(2, false, 0x4500, payload.length + 28, 0, 0x4000, 0xff11, 0),
    [192, 168, 1, host],
    hex("ffffffff"),
  );
  return join(ip, words(2, false, 2368, 2368, payload.length + 8, 0), payload);
}

/** A pcap file. */
export function pcap(datagrams, { little = true, nano = false, link = LINKS.ethernet } = {}) {
  const header = [words(4, little, nano ? 0xa1b23c4d : 0xa1b2c3d4), words(2, little, 2, 4)];
  const records = datagrams.map((datagram, n) => {
    const frame = join(link[1], datagram);
    const time = [timeOf(n) / 10n ** 9n, (timeOf(n) % 10n ** 9n) / (nano ? 1n : 1000n)].map(Number);
    return join(words(4, little, ...time, frame.length, frame.length), frame);
  });
  return join(...header, words(4, little, 0, 0, 65535, link[0]), ...records);
}

/** A pcapng file whose frames come from its second interface. */
export function pcapng(datagrams, { little = true, nano = false, link = LINKS.ethernet } = {}) {
  const block = (type, ...parts) => {
    const body = join(...parts, Buffer.alloc(-join(...parts).length & 3));
    return join(words(4, little, type, body.length + 12), body, words(4, little, body.length + 12));
  };
  const resolution = nano ? join(words(2, little, 9, 1), [9, 0, 0, 0], hex("00000000")) : [];
  return join(
    block(0x0a0d0d0a, words(4, little, 0x1a2b3c4d), words(2, little, 1, 0), hex("ff".repeat(8))),
    block(1, words(2, little, 105, 0, 0, 0)),
    block(1, words(2, little, link[0], 0, 0, 0), resolution),
    ...datagrams.map((datagram, n) => {
      const frame = join(link[1], datagram);
      const ticks = timeOf(n) / (nano ? 1n : 1000n);
      const time = [ticks >> 32n, ticks & 0xffffffffn].map(Number);
      return block(6, words(4, little, 1, ...time, frame.length, frame.length), frame);
    }),
    block(5, words(4, little, 1, 0, 0)),
  );
}
