import { FEATURES } from "../../../conformance/index.js";
import { wireReader } from "./wires.js";

const SLIP = {
  byteOffset: "views the message's whole buffer, ignoring byteOffset",
  signed: "reads the seconds of ROS 1 as signed",
  digits: "joins the digits of seconds and nanoseconds without padding",
  countZero: "takes a count of 0 for no elements",
  rowStep: "trusts a row_step of 0",
  layout: "keeps the last message's fields while their names and the step stay the same",
  step: "takes the end of the last field for the point step",
};
export const slips = Object.values(SLIP);

export function codec(slip) {
  let last;
  function decode(file) {
    const { number, string, take } = wireReader(file, "ros1", { ignoresByteOffset: slip === SLIP.byteOffset });
    const uint = () => number("Uint32");
    uint();
    const [sec, nsec] = [number(slip === SLIP.signed ? "Int32" : "Uint32"), uint()];
    const stamp = slip === SLIP.digits ? BigInt(`${sec}${nsec}`) : BigInt(sec) * 10n ** 9n + BigInt(nsec);
    const [frameId, height, width] = [string(), uint(), uint()];
    let fields = [];
    for (let left = uint(); left > 0; left--) {
      const [name, offset, datatype, count] = [string(), uint(), number("Uint8"), uint()];
      fields.push({ name, offset, datatype, count: slip === SLIP.countZero ? count : count || 1 });
    }
    let [isBigEndian, pointStep, rowStep] = [number("Uint8") !== 0, uint(), uint()];
    const [data, isDense] = [take(uint()), number("Uint8") !== 0];
    if (data.length === width * height * pointStep && slip !== SLIP.rowStep) rowStep = width * pointStep;
    if (slip === SLIP.step) {
      pointStep = Math.max(
        0,
        ...fields.map((f) => f.offset + f.count * [1, 1, 2, 2, 4, 4, 4, 8, 8, 8, 1][f.datatype - 1]),
      );
    }
    const key = JSON.stringify([pointStep, fields.map((field) => field.name)]);
    if (slip === SLIP.layout && last?.key === key) fields = last.fields;
    last = { key, fields };
    return { stamp, frameId, height, width, fields, isBigEndian, pointStep, rowStep, data, isDense };
  }
  return { format: "ros1", decode, supports: { features: FEATURES, without: ["viewpoint", "comments"] } };
}
