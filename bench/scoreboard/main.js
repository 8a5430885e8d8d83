// Rewrites the tables in docs/scoreboard.md. With --details, it also prints the reason for each cell that is not right.
import { readFileSync, writeFileSync } from "node:fs";
import { fileOf, vectorCases } from "../../dist/conformance/runner/cases.js";
import { judge, judgeDamaged } from "../../dist/conformance/runner/judge.js";
import { damagedFiles } from "../../dist/conformance/vectors/damage.js";
import { builtInFormat } from "../../dist/formats/api.js";
import { splitRgb } from "../../dist/index.js";
import { PEERS } from "./peers.js";

const PAGE = new URL("../../docs/scoreboard.md", import.meta.url);
const TABLES = /(?<=<!-- tables -->\n).*(?=<!-- end of tables -->)/s;
const pcd = builtInFormat("pcd");

async function casesOf(format) {
  const cases = [];
  for (const encoding of format.writer.encodings) {
    for (const item of vectorCases(format, encoding)) {
      const file = await fileOf(item, { from: format, to: format });
      if (file) cases.push({ ...item, file });
      if (item.name !== "plain") continue;
      for (const { name, bytes } of await damagedFiles(file, format)) cases.push({ name, encoding, file: bytes });
    }
  }
  return cases;
}

async function verdictOn({ cloud, encoding }, outcome, from) {
  if (!cloud) return judgeDamaged(outcome, { from, to: pcd });
  const packed = await judge(cloud, encoding, outcome, { from, to: pcd });
  if (packed.verdict !== "wrong" || !/"rgba?" is missing/.test(packed.detail)) return packed;
  return judge(splitRgb(cloud), encoding, outcome, { from, to: pcd });
}

/** One word, with the encodings that it applies to unless that is all of them. */
function cell(results, words) {
  const failed = results.filter(({ verdict }) => verdict !== "right");
  const parts = [...new Set(failed.map(({ verdict }) => words[verdict]))].map((word) => {
    const where = failed.filter(({ verdict }) => words[verdict] === word).map(({ encoding }) => encoding);
    return where.length === results.length ? word : `${word} (${where.join(", ").replaceAll("binary_", "")})`;
  });
  return parts.join("; ") || words.right;
}

const PLAIN = { right: "right", refused: "refused", crashed: "crashed", "timed-out": "timed out" };
const WORDS = {
  claimed: { ...PLAIN, wrong: "**wrong**" },
  unclaimed: { ...PLAIN, refused: "not claimed", wrong: "not claimed" },
  spelling: { ...PLAIN, right: "read", wrong: "misread" },
  damaged: { ...PLAIN, right: "refused", wrong: "accepted" },
};

const markdown = (rows) =>
  [rows[0], rows[0].map(() => "---"), ...rows.slice(1)].map((row) => `| ${row.join(" | ")} |\n`).join("");

async function tablesOf(format) {
  const cases = await casesOf(format);
  const rows = new Map(cases.map((item) => [item.name, { item, cells: [] }]));
  for (const peer of PEERS) {
    const files = cases.map(({ file }) => file);
    const outcomes = await peer.read(files, format.name);
    const results = [];
    for (const [i, item] of cases.entries()) results.push({ ...item, ...(await verdictOn(item, outcomes[i], format)) });
    for (const [name, { item, cells }] of rows) {
      const claim = peer.unclaimed[format.name].includes(name) ? "unclaimed" : "claimed";
      const kind = item.spelling ? "spelling" : item.cloud ? claim : "damaged";
      const own = results.filter((result) => result.name === name);
      cells.push(cell(own, WORDS[kind]));
      for (const { encoding, verdict, detail } of process.argv.includes("--details") ? own : []) {
        if (verdict !== "right")
          console.log(`${peer.name} ${format.name}/${encoding}/${name} (${kind}) ${verdict}: ${detail}`);
      }
    }
  }
  const heads = PEERS.map((peer) => `${peer.name} ${peer.version(format.name)}`);
  const table = (title, isOrdinary) =>
    markdown([
      [title, ...heads],
      ...[...rows.values()]
        .filter(({ item }) => Boolean(item.cloud && !item.spelling) === isOrdinary)
        .map(({ item, cells }) => [item.name, ...cells]),
    ]);
  return `\n## ${format.name.toUpperCase()}\n\n${table("vector", true)}\n${table("spelling or damage", false)}`;
}

const tables = `${await tablesOf(pcd)}${await tablesOf(builtInFormat("ply"))}\n`;
const page = readFileSync(PAGE, "utf8");
if (!TABLES.test(page)) throw new Error("docs/scoreboard.md has lost the comments that mark its tables");
writeFileSync(
  PAGE,
  page.replace(TABLES, () => tables),
);
console.log("wrote docs/scoreboard.md");
