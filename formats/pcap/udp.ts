import type { LinkFrame } from "./records.js";

/** A UDP datagram. */
export interface Datagram {
  /** The sender's address and the port that it sent to, as in `192_168_1_201_2368`. */
  readonly stream: string;
  /** The payload's length as sent. The capture may hold less. */
  readonly length: number;
  readonly payload: Uint8Array;
}

// By link type: where the payload starts, and where its EtherType stands if it has one.
const LINKS = new Map<number, { start: number; typeAt?: number }>([
  [0, { start: 4 }], // BSD loopback
  [1, { start: 14, typeAt: 12 }], // Ethernet
  [101, { start: 0 }], // raw IP
  [108, { start: 4 }], // OpenBSD loopback
  [113, { start: 16, typeAt: 14 }], // Linux cooked
  [228, { start: 0 }], // raw IPv4
  [276, { start: 20, typeAt: 0 }], // Linux cooked, version 2
]);

const VLAN_TYPES = [0x8100, 0x88a8, 0x9100];
const IPV4 = 0x0800;
const UDP = 17;
const UDP_HEADER_BYTES = 8;

/** Whether frames of this link type can be taken apart. */
export function isKnownLink(linkType: number): boolean {
  return LINKS.has(linkType);
}

/** The datagram in a frame, if it is unfragmented UDP over IPv4. */
export function datagramOf({ linkType, data }: LinkFrame): Datagram | undefined {
  const link = LINKS.get(linkType);
  if (!link) return undefined;
  const word = (at: number): number => (data[at] << 8) | data[at + 1];
  let ip = link.start;
  let type = link.typeAt === undefined ? IPV4 : word(link.typeAt);
  for (; VLAN_TYPES.includes(type); ip += 4) type = word(ip + 2);
  const isFragment = (word(ip + 6) & 0x3fff) !== 0;
  if (type !== IPV4 || data[ip] >> 4 !== 4 || data[ip + 9] !== UDP || isFragment) return undefined;
  const udp = ip + 4 * (data[ip] & 0xf);
  const start = udp + UDP_HEADER_BYTES;
  const length = word(udp + 4) - UDP_HEADER_BYTES;
  if (start > data.length || length < 0) return undefined;
  const stream = `${data[ip + 12]}_${data[ip + 13]}_${data[ip + 14]}_${data[ip + 15]}_${word(udp + 2)}`;
  return { stream, length, payload: data.subarray(start, start + length) };
}
