import { dataViewOf } from "../../src/bytes/allocate.js";
import type { Wire } from "../../src/ros/wire.js";
import type { SingleSpelling } from "./parts.js";

/** A uint32 of a message, and where it lies. */
interface Word {
  at: number;
  value: number;
}

/** The members of a serialized PointCloud2 that drivers leave at zero, and those that tell whether they may. */
function wordsOf(message: Uint8Array, wire: Wire): { counts: Word[]; rowStep: Word; isPacked: boolean } {
  const view = dataViewOf(message);
  const isCdr = wire === "cdr";
  // Past the stamp, and CDR's header or ROS 1's sequence number.
  let at = 12;
  function word(skipping = 0): Word {
    at += skipping;
    if (isCdr) at += -at & 3;
    at += 4;
    return { at: at - 4, value: view.getUint32(at - 4, !isCdr || message[1] === 1) };
  }
  const frameLength = word().value;
  const [, width, fields] = [word(frameLength), word(), word()];
  const counts = Array.from({ length: fields.value }, () => {
    const nameLength = word().value;
    word(nameLength); // The offset, which one byte of datatype follows.
    return word(1);
  });
  const [pointStep, rowStep] = [word(1), word()];
  return { counts, rowStep, isPacked: rowStep.value === width.value * pointStep.value };
}

/** Messages that break PointCloud2's rules as real drivers do, and have one sensible meaning. */
export function sloppySpellings(wire: Wire): SingleSpelling[] {
  const zeroing = (name: string, pick: (words: ReturnType<typeof wordsOf>) => Word[]): SingleSpelling => ({
    name,
    // One row has no step to get wrong.
    sample: "organized",
    respell(message) {
      const copy = message.slice();
      for (const { at } of pick(wordsOf(message, wire))) copy.fill(0, at, at + 4);
      return copy;
    },
  });
  return [
    zeroing("zero-counts", ({ counts }) => counts.filter(({ value }) => value === 1)),
    zeroing("zero-row-step", ({ rowStep, isPacked }) => (isPacked ? [rowStep] : [])),
  ];
}
