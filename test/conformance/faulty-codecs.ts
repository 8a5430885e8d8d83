import { readdirSync } from "node:fs";
import { checkCodec, checkMessageCodec } from "../../conformance/index.js";

const names = readdirSync(new URL("faulty", import.meta.url)).filter((name) => name.endsWith(".js"));

/** Each file of `faulty/`, with `check(slip, options)`, which holds its codec to the laws. */
export const FAULTY = await Promise.all(
  names.map(async (file) => {
    const { codec, slips, options } = await import(`./faulty/${file.slice(0, -3)}.js`);
    const check = (slip, more) => {
      const subject = codec(slip);
      return (typeof subject === "function" ? checkMessageCodec : checkCodec)(subject, { ...options, ...more });
    };
    return { file, slips, check };
  }),
);
