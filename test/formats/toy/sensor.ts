import { positiveNumber } from "../../../src/codec/option-parsers.js";
import { declareOptions } from "../../../src/codec/option-spec.js";
import { fromColumns } from "../../../src/columns.js";
import { fail } from "../../../src/errors.js";

/** The names of the options that the sensor was last given. */
export const received = [];

/** A sensor whose message is a byte for each distance. */
export const toySensor = {
  types: ["toy_msgs/Ticks"],
  options: declareOptions(
    { group: "Toys", purpose: "toy ticks" },
    { tickSize: { value: "metres", help: "the length of one tick", parse: positiveNumber } },
  ),
  async load(_channel, options) {
    received.splice(0, Infinity, ...Object.keys(options));
    const tickSize = options.tickSize ?? fail("bad-argument", "ticks have no length; give `tickSize`");
    return ({ data }) => fromColumns({ x: Float32Array.from(data, (ticks) => ticks * tickSize) });
  },
};
