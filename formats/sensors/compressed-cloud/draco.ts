// Draco as draco_point_cloud_transport uses it: an attribute for each field, in order, so x, y and z are three.

import { allocate } from "../../../src/bytes/allocate.js";
import type { DecodeOptions } from "../../../src/codec/options.js";
import type { Datatype } from "../../../src/datatype.js";
import { counted, fail, quote } from "../../../src/errors.js";
import { describeType, fieldSize } from "../../../src/field.js";
import { copyRuns } from "../../../src/kernels/copy.js";
import { checkLimit } from "../../../src/limits.js";
import { layoutProblems } from "../../../src/validate.js";
import { withDecoded } from "./libdraco.js";
import type { CompressedPointCloud2Like, Expanded } from "./message.js";

/** The byte of the header that names the method, and the one method that keeps the order of the points. */
const METHOD_AT = 8;
const SEQUENTIAL = 0;

/** The points of Draco data, in the message's layout. */
export function expandDraco(
  bytes: Uint8Array,
  message: CompressedPointCloud2Like,
  { limits }: DecodeOptions,
): Promise<Expanded> {
  const { fields, point_step: pointStep } = message;
  return withDecoded(bytes, limits, ({ points, attributes }) => {
    if (attributes.length !== fields.length) {
      const counts = `${counted(attributes.length, "attribute")}, but the message has ${counted(fields.length, "field")}`;
      fail("bad-layout", `the Draco data has ${counts}`);
    }
    checkLimit("maxDecompressedBytes", points * pointStep, "the size of the Draco cloud", limits);
    const data = allocate(points * pointStep);
    attributes.forEach(({ size, values }, i) => {
      const field = { ...fields[i], datatype: fields[i].datatype as Datatype, count: fields[i].count || 1 };
      const [problem] = layoutProblems({ fields: [field], pointStep });
      if (problem) fail("bad-layout", problem);
      // Only the size must agree: a packed colour is stored as its four bytes.
      if (size !== fieldSize(field)) {
        const own = `field ${quote(field.name)} is ${describeType(field)}`;
        fail("bad-layout", `${own}, but its Draco attribute has ${counted(size, "byte")} for each point`);
      }
      copyRuns(values, data, [{ from: 0, fromStep: size, to: field.offset, toStep: pointStep, size, swap: 1 }], points);
    });
    // The encoder drops repeated points and those that are not finite, and may sort the rest.
    const keepsRows = points === message.width * message.height && bytes[METHOD_AT] === SEQUENTIAL;
    return { data, row_step: 0, ...(!keepsRows && { width: points, height: 1 }) };
  });
}
