import { readdirSync } from "node:fs";
import { checkCodec, checkMessageCodec, laws } from "../../conformance/index.js";

const names = readdirSync(new URL("faulty", import.meta.url)).filter((name) => name.endsWith(".js"));

/** Each file of `faulty/`, with `check(slip, options, law)`, which holds its codec to one law or to all. */
export const FAULTY = await Promise.all(
  names.map(async (file) => {
    const { codec, slips, options } = await import(`./faulty/${file.slice(0, -3)}.js`);
    const check = (slip, more, law) => {
      const subject = codec(slip);
      return (typeof subject === "function" ? checkMessageCodec : (laws[law] ?? checkCodec))(subject, {
        ...options,
        ...more,
      });
    };
    return { file, slips, check };
  }),
);
