import { wireWriter } from "./wires.js";

const SLIP = {
  dense: "calls every cloud dense, even with NaN points",
  rowStep: "writes the width as row_step",
  codePoints: "gives a string's length in characters",
  emptyString: "writes an empty string without its NUL",
  stamp: "splits the stamp through a double",
  count: "writes a count of 0 for a single value",
};
export const slips = Object.values(SLIP);

export function codec(slip) {
  function encode(cloud) {
    const faults = { countsCodePoints: slip === SLIP.codePoints, bareEmptyString: slip === SLIP.emptyString };
    const { number, string, put, finish } = wireWriter("cdr", faults);
    const uint = (value) => number("Uint32", Number(value));
    const stamp = slip === SLIP.stamp ? BigInt(Number(cloud.stamp ?? 0n)) : (cloud.stamp ?? 0n);
    uint(stamp / 10n ** 9n);
    uint(stamp % 10n ** 9n);
    string(cloud.frameId ?? "");
    for (const value of [cloud.height, cloud.width, cloud.fields.length]) uint(value);
    for (const { name, offset, datatype, count } of cloud.fields) {
      string(name);
      uint(offset);
      number("Uint8", datatype);
      uint(slip === SLIP.count && count === 1 ? 0 : count);
    }
    number("Uint8", cloud.isBigEndian);
    for (const value of [cloud.pointStep, slip === SLIP.rowStep ? cloud.width : cloud.rowStep, cloud.data.length])
      uint(value);
    put(cloud.data);
    number("Uint8", slip === SLIP.dense || cloud.isDense);
    return finish();
  }
  return { format: "cdr", encode, supports: { without: ["viewpoint", "comments"] } };
}
