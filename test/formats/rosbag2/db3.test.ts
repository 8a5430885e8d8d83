import fc from "fast-check";
import { expect } from "vitest";
import { rosbag2 } from "../../../formats/rosbag2/format.js";
import { PointfieldError } from "../../../src/errors.js";
import { refusal } from "../../support/tools.js";
import { bytesAt, sqlite, testWithSqlite } from "../shared/sqlite/support.js";
import { db3, insert, read, SCHEMA } from "./support.js";

testWithSqlite("gives rows in time order across chunks, ties in row order", async () => {
  const { bytes, lines } = db3(SCHEMA + insert(20000, 9, "i * 7919 % 5000 - 10"));
  const found = await read(bytes);
  expect(found.chunks).toHaveLength(3);
  expect(found.lines.join()).toBe(lines.join());
  expect(found.warnings).toEqual([]);
});

testWithSqlite("finds columns by name, with definitions and QoS", async () => {
  const { bytes, lines } = db3(`
    CREATE TABLE topics(id INTEGER PRIMARY KEY, later, name, type, serialization_format, offered_qos_profiles, type_description_hash);
    CREATE TABLE message_definitions(id INTEGER PRIMARY KEY, topic_type, encoding, encoded_message_definition, type_description_hash);
    CREATE TABLE messages(id INTEGER PRIMARY KEY, data, send_timestamp, timestamp, topic_id);
    INSERT INTO topics VALUES (1, 0, '/a', 'p/msg/A', 'cdr', '- depth: 1', 'RIHS01_a'), (2, 0, '/b', 'p/msg/B', 'cdr', '', '');
    INSERT INTO message_definitions VALUES (1, 'p/msg/A', 'ros2msg', 'int8 a', 'RIHS01_a'), (2, 'p/msg/B', 'unknown', '', '');
    ${insert(4, 9000)}`);
  const found = await read(bytes);
  expect(found.lines).toEqual(lines);
  expect(found.channels.map(({ definition, metadata }) => [definition, metadata])).toEqual([
    [
      { encoding: "ros2msg", data: new TextEncoder().encode("int8 a") },
      { offered_qos_profiles: "- depth: 1", topic_type_hash: "RIHS01_a" },
    ],
    [undefined, {}],
  ]);
});

testWithSqlite("opens without reading long rows, and reads short ones in blocks", async () => {
  const cost = async ({ bytes }) => {
    const lengths = [];
    const read = (at, length) => lengths.push(length) && bytes.subarray(at, at + length);
    await rosbag2.open({ size: bytes.length, read }, {});
    return { reads: lengths.length, share: lengths.reduce((a, b) => a + b) / bytes.length };
  };
  expect((await cost(db3(SCHEMA + insert(20, 200000)))).share).toBeLessThan(0.05);
  expect((await cost(db3(SCHEMA + insert(20000, 100)))).reads).toBeLessThan(20);
});

for (const size of ["150", "i * 37 % 1500"]) {
  testWithSqlite(`a cut gives every whole message before it, and a warning: sizes ${size}`, async () => {
    const { path, bytes, lines } = db3(`PRAGMA page_size = 512; ${SCHEMA} ${insert(400, size)}`);
    const pages = sqlite(path, "SELECT pageno, pagetype, ncell FROM dbstat WHERE name = 'messages' ORDER BY path");
    // The rows of the leaves before the first leaf or overflow page that the cut touches, by SQLite's own map.
    const surelyWhole = (cut) => {
      let [before, current] = [0, 0];
      for (const [page, kind, cells] of pages.map((line) => line.split("|"))) {
        if (kind === "leaf") [before, current] = [before + current, Number(cells)];
        if (kind !== "internal" && page * 512 > cut) return before;
      }
      return before + current;
    };
    const property = fc.asyncProperty(fc.integer({ min: 2048, max: bytes.length - 1 }), async (cut) => {
      const found = await read(bytes.subarray(0, cut));
      expect(found.lines.join()).toBe(lines.slice(0, found.lines.length).join());
      expect(found.lines.length).toBeGreaterThanOrEqual(surelyWhole(cut));
      expect(found.warnings).toEqual([expect.stringMatching(`^truncated: .* at byte ${cut} of ${bytes.length}`)]);
    });
    await fc.assert(property);
    for (const cut of [0, 7, 99, 300])
      await expect(read(bytes.subarray(0, cut))).rejects.toThrow(refusal("truncated", /./));
  });
}

testWithSqlite("a changed byte gives all messages or a PointfieldError", { tags: "slow" }, async () => {
  const { bytes } = db3(`PRAGMA page_size = 512; ${SCHEMA} ${insert(60, "i * 37 % 900")}`);
  const place = fc.tuple(fc.nat(bytes.length / 512 - 1), fc.oneof(fc.nat(15), fc.nat(511)));
  const property = fc.asyncProperty(place, fc.nat(255), async ([page, at], value) => {
    const found = await read(bytes.with(page * 512 + at, value)).catch((error) => error);
    if (found instanceof Error) expect(found).toBeInstanceOf(PointfieldError);
    else if (found.warnings.length === 0) expect(found.lines).toHaveLength(60);
  });
  await fc.assert(property, { numRuns: 1000 });
});

testWithSqlite("a damaged page is an error or, when skipped, costs only its rows", async () => {
  const { path, bytes, lines } = db3(SCHEMA + insert(500, 100));
  const query = "SELECT pageno, ncell FROM dbstat WHERE name = 'messages' AND pagetype = 'leaf' LIMIT 2";
  const [[, kept], [page, lost]] = sqlite(path, query).map((line) => line.split("|").map(Number));
  bytes.fill(0, (page - 1) * 4096, page * 4096);
  await expect(read(bytes)).rejects.toThrow(refusal("corrupt", `page ${page} `));
  const found = await read(bytes, { skipDamaged: true });
  expect(found.lines).toEqual(lines.toSpliced(kept, lost));
  expect(found.warnings).toEqual([expect.stringMatching(`^damaged: .*page ${page} `)]);
});

testWithSqlite("refuses another program's database, and a row with no topic", async () => {
  const { path, bytes } = db3(`${SCHEMA} ${insert(2, 5)} DELETE FROM topics WHERE id = 1;`);
  await expect(read(bytes)).rejects.toThrow(refusal("bad-data", /row 2 has the undeclared topic 1/));
  sqlite(path, "DROP TABLE topics");
  await expect(read(bytesAt(path))).rejects.toThrow(refusal("unsupported", /no table "topics"/));
});

testWithSqlite("a last page of zeros, which reads as data, gets a warning", async () => {
  const { bytes } = db3(SCHEMA + insert(1, 20000));
  expect((await read(bytes)).warnings).toEqual([]);
  expect((await read(bytes.fill(0, -4096))).warnings).toEqual([expect.stringMatching(/^truncated: .*page of zeros/)]);
});
