import { concatBytes } from "../../src/bytes/allocate.js";
import type { LinkFrame } from "./records.js";
import { type Datagram, datagramOf, ipPacketOf } from "./udp.js";
import type { Position } from "./walk.js";

/** A datagram, where its earliest frame lies, and how many frames held it. */
export interface JoinedDatagram extends Datagram {
  readonly start: Position;
  readonly frames: number;
}

interface Piece {
  readonly body: Uint8Array;
  readonly isLast: boolean;
  readonly start: Position;
  readonly time: bigint;
}

// A piece waits for so many bytes of the capture, which bounds memory, and for so long, since identifications recur.
// Neither depends on what came before it, so reading a part of the capture again joins the same datagrams.
const WAIT_BYTES = 2 ** 22;
const WAIT_NANOSECONDS = 1_000_000_000n;
// The largest datagram has fewer, on the narrowest link that IPv4 hosts must serve.
const MOST_PIECES = 128;

/** Finds the UDP datagrams in a capture's frames, joining IP fragments that come in any order. */
export class DatagramJoiner {
  /** The pieces of each open datagram by their offsets: those that lately got one, and those before. */
  #recent = new Map<string, Map<number, Piece>>();
  #older = new Map<string, Map<number, Piece>>();
  #recentFrom = 0;

  /** The datagram that this frame holds or completes. */
  add(frame: LinkFrame, start: Position): JoinedDatagram | undefined {
    const packet = ipPacketOf(frame);
    if (!packet) return undefined;
    const { sender, body, fragment } = packet;
    const isCut = body.length < packet.length;
    if (!fragment || (isCut && fragment.offset === 0)) return joined(datagramOf(sender, body), start, 1);
    if (isCut) return undefined;
    if (start.offset - this.#recentFrom > WAIT_BYTES) {
      [this.#older, this.#recent, this.#recentFrom] = [this.#recent, new Map(), start.offset];
    }
    const { key, offset, isLast } = fragment;
    const pieces = this.#recent.get(key) ?? this.#older.get(key) ?? new Map<number, Piece>();
    this.#older.delete(key);
    this.#recent.set(key, pieces);
    for (const [at, piece] of pieces) {
      if (start.offset - piece.start.offset > WAIT_BYTES || frame.time - piece.time > WAIT_NANOSECONDS)
        pieces.delete(at);
    }
    if (pieces.size < MOST_PIECES) pieces.set(offset, { body, isLast, start, time: frame.time });

    const chain = chainOf(pieces);
    if (!chain) return undefined;
    this.#recent.delete(key);
    const earliest = chain.reduce((a, b) => (a.start.offset < b.start.offset ? a : b));
    return joined(datagramOf(sender, concatBytes(chain.map((piece) => piece.body))), earliest.start, chain.length);
  }
}

function joined(datagram: Datagram | undefined, start: Position, frames: number): JoinedDatagram | undefined {
  return datagram && Object.assign(datagram, { start, frames });
}

/** The pieces from first to last, if none is missing. */
function chainOf(pieces: ReadonlyMap<number, Piece>): Piece[] | undefined {
  const chain: Piece[] = [];
  for (let at = 0, piece = pieces.get(0); piece; piece = pieces.get(at)) {
    chain.push(piece);
    if (piece.isLast) return chain;
    at += piece.body.length;
  }
  return undefined;
}
