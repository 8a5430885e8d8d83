import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/tools.js";

const FENCE = /^```(\w*)\n(.*?)^```$/gms;

export const read = (path) => readFileSync(join(ROOT, path), "utf8");

/** The README and each page of the manual: its code blocks, and the prose around them. */
export const PAGES = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith(".md"))
  .map((path) => {
    const text = read(path);
    const blocks = [...text.matchAll(FENCE)].map(([, language, code]) => ({ language, code }));
    return { path, text, blocks, prose: text.replace(FENCE, "") };
  });

/** The lines of a page's shell blocks that call `pointfield`, from that word on and without comments. */
export function commandLines({ blocks }) {
  return blocks
    .filter(({ language }) => language === "sh")
    .flatMap(({ code }) => code.replaceAll("\\\n", " ").split("\n"))
    .flatMap((line) => /(?:^|npx )(pointfield .*?)(?:\s+#.*)?$/.exec(line)?.[1] ?? []);
}
