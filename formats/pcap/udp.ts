import type { LinkFrame } from "./records.js";

/** An IPv4 packet that holds a UDP datagram, or a fragment of one. */
export interface IpPacket {
  /** As in `192_168_1_201`. */
  readonly sender: string;
  /** The length of `body` as sent. The capture may hold less. */
  readonly length: number;
  readonly body: Uint8Array;
  /** `key` is the same for all fragments of a datagram, and `offset` is the body's place in it. */
  readonly fragment?: { readonly key: string; readonly offset: number; readonly isLast: boolean };
}

/** A UDP datagram. */
export interface Datagram {
  readonly sender: string;
  /** The port that it was sent to. */
  readonly port: number;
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
const MORE_FRAGMENTS = 0x2000;
const FRAGMENT_OFFSET = 0x1fff;
const UDP_HEADER_BYTES = 8;

/** Whether frames of this link type can be taken apart. */
export function isKnownLink(linkType: number): boolean {
  return LINKS.has(linkType);
}

/** The packet in a frame, if it is UDP over IPv4 (RFC 791). */
export function ipPacketOf({ linkType, data }: LinkFrame): IpPacket | undefined {
  const link = LINKS.get(linkType);
  if (!link) return undefined;
  const word = (at: number): number => (data[at] << 8) | data[at + 1];
  let ip = link.start;
  let type = link.typeAt === undefined ? IPV4 : word(link.typeAt);
  for (; VLAN_TYPES.includes(type); ip += 4) type = word(ip + 2);
  if (type !== IPV4 || data[ip] >> 4 !== 4 || data[ip + 9] !== UDP) return undefined;
  const start = ip + 4 * (data[ip] & 0xf);
  const sender = `${data[ip + 12]}_${data[ip + 13]}_${data[ip + 14]}_${data[ip + 15]}`;
  const [offset, isLast] = [8 * (word(ip + 6) & FRAGMENT_OFFSET), (word(ip + 6) & MORE_FRAGMENTS) === 0];
  if (offset === 0 && isLast) return { sender, length: data.length - start, body: data.subarray(start) };
  const length = ip + word(ip + 2) - start;
  const key = `${sender} ${word(ip + 16)} ${word(ip + 18)} ${word(ip + 4)}`;
  if (length <= 0) return undefined;
  return { sender, length, body: data.subarray(start, start + length), fragment: { key, offset, isLast } };
}

/** The datagram in the body of an IP packet, or in its joined fragments. */
export function datagramOf(sender: string, body: Uint8Array): Datagram | undefined {
  const length = ((body[4] << 8) | body[5]) - UDP_HEADER_BYTES;
  if (body.length < UDP_HEADER_BYTES || length < 0) return undefined;
  const payload = body.subarray(UDP_HEADER_BYTES, UDP_HEADER_BYTES + length);
  return { sender, port: (body[2] << 8) | body[3], length, payload };
}
