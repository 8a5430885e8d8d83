// What the grammars of bags, MCAP and LAS have in common.
import { Parser } from "binary-parser";

export const little = () => new Parser().endianness("little");

/** A function that parses `item` again and again, until the bytes end. */
export function listOf(item) {
  const list = new Parser().array("items", { type: item, readUntil: "eof" }).saveOffset("end");
  return (bytes) => {
    if (bytes.length === 0) return [];
    const { items, end } = list.parse(bytes);
    if (end !== bytes.length) throw new Error(`the last item ends at ${end} of ${bytes.length} bytes`);
    return items;
  };
}

/** Times out of order, on two channels: 600 kB fill a chunk of either format with the second such message. */
export function unorderedMessages(often, seldom) {
  const sizes = [3, 600_000, 0, 5, 600_000, 1, 2, 4];
  return [5, 3, 4, 1, 2, 9, 7, 8].map((seconds, i) => ({
    channel: i % 3 === 2 ? seldom : often,
    logTime: BigInt(seconds) * 1_000_000_001n,
    data: Buffer.alloc(sizes[i], i + 1),
  }));
}
