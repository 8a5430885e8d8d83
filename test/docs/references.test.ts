import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { BUILT_IN } from "../../formats/built-in.js";
import { pointfield, ROOT } from "../support/tools.js";
import { commandLines, PAGES, read } from "./pages.js";

const matches = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
const flagsIn = (text) => matches(text, /(?<![\w-])(--[a-z][a-z\d-]*)/g);
const page = (path) => PAGES.find((each) => each.path === path);

/** The flags of each command, as its help lists them. */
const COMMANDS = new Map(
  matches(pointfield("--help").stdout, /^ {2}(?!pointfield|help)([a-z]+) /gm).map((name) => [
    name,
    matches(pointfield(name, "--help").stdout, /^ {2}(?:-\w, )?(--[a-z\d-]+)/gm),
  ]),
);

/** GitHub's anchor for each heading. */
function anchorsOf({ prose }) {
  return matches(prose, /^#+ (.*)$/gm).map((title) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
}

/** The files and anchors that a page links to within the project. */
function linksOf({ path, prose }) {
  return matches(prose, /\]\((?!\w+:)([^)\s]+)\)/g).map((link) => {
    const [file, anchor] = link.split("#");
    return { link, anchor, target: file ? join(dirname(path), file) : path };
  });
}

test.each(PAGES)("the links of $path resolve", (source) => {
  const resolves = ({ target, anchor }) =>
    existsSync(join(ROOT, target)) && (!anchor || anchorsOf(page(target)).includes(anchor));
  expect(linksOf(source).filter((link) => !resolves(link))).toEqual([]);
});

test("the README links to every page", () => {
  const linked = ["README.md", ...linksOf(page("README.md")).map(({ target }) => target)];
  expect(PAGES.map(({ path }) => path).filter((path) => !linked.includes(path))).toEqual([]);
});

test.each(PAGES)("the commands, flags and scripts in $path exist", (source) => {
  const spans = matches(source.prose, /`([^`]+)`/g);
  for (const line of [...commandLines(source), ...spans.filter((span) => /^pointfield [a-z]/.test(span))]) {
    const command = line.split(" ")[1];
    expect([...COMMANDS.keys()], line).toContain(command);
    for (const flag of flagsIn(line.replace(/'.*'|\|.*/g, ""))) expect(COMMANDS.get(command), line).toContain(flag);
  }

  // The benchmark has flags of its own.
  const benchFlags = source.path === "docs/performance.md" ? flagsIn(read("bench/options.js")) : [];
  const known = [...COMMANDS.values(), benchFlags].flat();
  const named = spans.filter((span) => span.startsWith("--")).flatMap(flagsIn);
  expect(named.filter((flag) => !known.includes(flag))).toEqual([]);

  const { scripts } = JSON.parse(read("package.json"));
  expect(matches(source.text, /npm run ([\w:-]+)/g).filter((name) => !scripts[name])).toEqual([]);
});

test("every command has a section, and every flag is named on some page", () => {
  expect(anchorsOf(page("docs/command-line.md"))).toEqual(expect.arrayContaining([...COMMANDS.keys()]));
  const named = PAGES.flatMap(({ text }) => flagsIn(text));
  expect([...COMMANDS.values()].flat().filter((flag) => !named.includes(flag))).toEqual([]);
});

test("the table of formats has every format and extension", () => {
  const [table] = /^\|.*?\n\n/ms.exec(page("docs/formats.md").prose);
  for (const { name, extensions } of BUILT_IN.formats) {
    for (const word of [name, ...extensions]) expect(table).toContain(`\`${word}\``);
  }
});

test.each([
  ["Errors", "src/errors.ts", /type ErrorCode =(.*?");/s, /\| "(.*)"/g],
  ["Warnings", "src/report.ts", /readonly code:(.*?);/s, /"(.*?)"/g],
  ["Losses", "src/report.ts", /readonly kind:(.*?);/s, /"(.*?)"/g],
  ["Findings", "src/jobs/findings.ts", /type Trouble =(.*?);/s, /"(.*?)"/g],
  ["Limits", "src/limits.ts", /interface Limits \{(.*?)^\}/ms, /(\w+)\?:/g],
])("the table of %s lists just those of %s", (heading, file, declaration, member) => {
  const section = page("docs/errors.md")
    .prose.split(/^#+ /m)
    .find((text) => text.startsWith(`${heading}\n`));
  const listed = matches(section, /^\| (`.*?) \|/gm).flatMap((cell) => matches(cell, /`(.*?)`/g));
  expect(listed.sort()).toEqual(matches(declaration.exec(read(file))[1], member).sort());
});
