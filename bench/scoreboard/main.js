// Rewrites the tables in docs/scoreboard.md. With --details, it also prints the reason for each cell that is not right.
import { readFileSync, writeFileSync } from "node:fs";
import { fileOf, vectorCases } from "../../dist/conformance/runner/cases.js";
import { judge, judgeDamaged } from "../../dist/conformance/runner/judge.js";
import { damagedFiles } from "../../dist/conformance/vectors/damage.js";
import { mediumOf } from "../../dist/conformance/vectors/medium.js";
import { splitRgb } from "../../dist/index.js";
import { MESSAGE_PEERS } from "./message-peers.js";
import { PEERS } from "./peers.js";

const PAGE = new URL("../../docs/scoreboard.md", import.meta.url);
const pcd = await mediumOf("pcd");

async function casesOf(format) {
  const cases = [];
  for (const encoding of format.encodings) {
    for (const item of vectorCases(format, encoding)) {
      const file = await fileOf(item, { from: format, to: format });
      if (file) cases.push({ ...item, file });
      if (item.name !== "plain") continue;
      for (const { name, bytes } of await damagedFiles(file, format)) cases.push({ name, encoding, file: bytes });
    }
  }
  return cases;
}

async function verdictOn({ cloud, encoding }, outcome, terms) {
  if (!cloud) return judgeDamaged(outcome, terms);
  const packed = await judge(cloud, encoding, outcome, terms);
  if (packed.verdict !== "wrong" || !/"rgba?" is missing/.test(packed.detail)) return packed;
  return judge(splitRgb(cloud), encoding, outcome, terms);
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

/** A peer's verdict on each case of the formats that it reads. */
async function resultsOf(peer, formats) {
  const results = [];
  for (const { from, cases } of formats.filter(({ from }) => peer.unclaimed[from.name])) {
    const outcomes = await peer.read(
      cases.map(({ file }) => file),
      from.name,
    );
    for (const [i, item] of cases.entries()) {
      const claim = peer.unclaimed[from.name].includes(item.name) ? "unclaimed" : "claimed";
      const kind = item.spelling ? "spelling" : item.cloud ? claim : "damaged";
      const { verdict, detail } = await verdictOn(item, outcomes[i], { from, to: peer.writesBack ? from : pcd });
      results.push({ ...item, kind, verdict });
      if (verdict === "right" || !process.argv.includes("--details")) continue;
      console.log(`${peer.name} ${from.name}/${item.encoding}/${item.name} (${kind}) ${verdict}: ${detail}`);
    }
  }
  return results;
}

function totalsOf(results) {
  const count = (kind, ...verdicts) =>
    results.filter((result) => result.kind === kind && (verdicts.length === 0 || verdicts.includes(result.verdict)))
      .length;
  const share = (kind) => `${count(kind, "right")} of ${count(kind)}`;
  const valid = count("claimed") + count("unclaimed");
  return [
    `${count("claimed", "right") + count("unclaimed", "right")} of ${valid}`,
    count("claimed", "wrong"),
    count("claimed", "refused"),
    count("unclaimed", "wrong", "refused"),
    share("spelling"),
    share("damaged"),
    results.filter(({ verdict }) => verdict === "crashed" || verdict === "timed-out").length,
  ];
}

async function sectionOf(title, names, peers) {
  const formats = [];
  for (const from of await Promise.all(names.map(mediumOf))) formats.push({ from, cases: await casesOf(from) });
  const columns = [];
  for (const peer of peers) columns.push(await resultsOf(peer, formats));
  const heads = peers.map((peer) => `${peer.name} ${peer.version(names[0])}`);
  const items = new Map(formats.flatMap(({ cases }) => cases.map((item) => [item.name, item])));
  const cellsOf = (name) =>
    columns.map((results) => {
      const own = results.filter((result) => result.name === name);
      return own.length > 0 ? cell(own, WORDS[own[0].kind]) : "";
    });
  const table = (head, isOrdinary) =>
    markdown([
      [head, ...heads],
      ...[...items.values()]
        .filter((item) => Boolean(item.cloud && !item.spelling) === isOrdinary)
        .map(({ name }) => [name, ...cellsOf(name)]),
    ]);
  return {
    totals: columns.map((results, i) => [title, heads[i], ...totalsOf(results)]),
    tables: `\n## ${title}\n\n${table("vector", true)}\n${table("spelling or damage", false)}`,
  };
}

const sections = [
  await sectionOf("PCD", ["pcd"], PEERS),
  await sectionOf("PLY", ["ply"], PEERS),
  await sectionOf("PointCloud2", ["ros1", "cdr"], MESSAGE_PEERS),
];
const HEADS = [
  "format",
  "reader",
  "right",
  "wrong",
  "refused",
  "not claimed",
  "spellings read",
  "cut files refused",
  "crashes",
];
const parts = {
  totals: `\n${markdown([HEADS, ...sections.flatMap(({ totals }) => totals)])}\n`,
  tables: `${sections.map(({ tables }) => tables).join("")}\n`,
};
let page = readFileSync(PAGE, "utf8");
for (const [name, text] of Object.entries(parts)) {
  const place = new RegExp(`(?<=<!-- ${name} -->\n).*(?=<!-- end of ${name} -->)`, "s");
  if (!place.test(page)) throw new Error(`docs/scoreboard.md has lost the comments that mark its ${name}`);
  page = page.replace(place, () => text);
}
writeFileSync(PAGE, page);
console.log("wrote docs/scoreboard.md");
