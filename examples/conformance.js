// Tests a codec of your own on generated clouds. This one stores its columns as JSON, and has a bug to find.
//   node examples/conformance.js
import { column, fromColumns } from "pointfield";
import { checkCodec, LawError, laws } from "pointfield/conformance";

/** @import { Codec } from "pointfield/conformance" */

/** @type {(print: (value: number) => string) => Codec} */
const jsonCodec = (print) => ({
  // What it claims to hold: float32 fields, with these hard values in them.
  supports: { features: ["float32", "nan", "infinity", "subnormal", "negative-zero"] },

  encode(cloud) {
    const columns = cloud.fields.map(({ name }) => [name, Array.from(column(cloud, name, "float32"), print)]);
    return new TextEncoder().encode(JSON.stringify(columns));
  },

  decode(file) {
    /** @type {[string, string[]][]} */
    const columns = JSON.parse(new TextDecoder().decode(file));
    return fromColumns(Object.fromEntries(columns.map(([name, texts]) => [name, Float32Array.from(texts, Number)])));
  },
});

// A broken law comes with the smallest cloud that breaks it.
try {
  await laws.roundTrip(jsonCodec(String), { seed: 1 });
} catch (error) {
  if (!(error instanceof LawError)) throw error;
  console.log(error.message);
}

// String(-0) is "0". With that mended, every law that applies holds.
const mended = jsonCodec((value) => (Object.is(value, -0) ? "-0" : String(value)));
console.log("passed:", (await checkCodec(mended, { seed: 1 })).join(", "));
