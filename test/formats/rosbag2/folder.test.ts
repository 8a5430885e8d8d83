import { expect } from "vitest";
import { compressZstd } from "../../../formats/shared/compression/zstd.js";
import { memorySink } from "../../../src/bytes/sink.js";
import { bytesSource } from "../../../src/bytes/source.js";
import { refusal, scratch } from "../../support/tools.js";
import { bytesAt, hex, sqlite, testWithSqlite } from "../shared/sqlite/support.js";
import { db3, insert, read, SCHEMA } from "./support.js";

const metadata = (paths, more = "") =>
  `rosbag2_bagfile_information:\n  version: 3\n  relative_file_paths: ${JSON.stringify(paths)}\n  ${more}\n`;
// All at one time, so that only the order of the files orders them.
const splits = () => [5, 6].map((size) => db3(SCHEMA + insert(3, size, "7")));

testWithSqlite("reads the listed files in their order, as one set of channels", async () => {
  const [a, b] = splits();
  const files = { "r_0.db3": a.bytes, "r_1.db3": b.bytes, "r_2.db3": a.bytes, "stray.db3": "junk" };
  const text = metadata(["old/r_1.db3", "../../r_0.db3"]);
  const utf16 = Buffer.from(`\ufeff${text}`, "utf16le");
  for (const spelling of [text, utf16, `\ufeff${text.replaceAll("\n", "\r\n")}`, text.replaceAll("\n", "\r")]) {
    const found = await read({ ...files, "metadata.yaml": spelling });
    expect(found.lines).toEqual([...b.lines, ...a.lines]);
    expect(found.channels).toHaveLength(2);
    expect(found.warnings).toEqual([expect.stringMatching(/^ignored: "r_2.db3"/)]);
  }
});

testWithSqlite("reads what a crash leaves: no usable metadata, and an empty last file", async () => {
  const [a, b] = splits();
  const cut = "rosbag2_bagfile_information:\n  relative_file_paths:\n    - r_2.db3\n    - r_1";
  for (const text of [undefined, "", "a: [", "\0\0\0", cut]) {
    const files = { "r_10.db3": b.bytes, "r_11.db3": "", "r_2.db3": a.bytes, "r_2.db3.zstd": "" };
    const found = await read(text === undefined ? files : { ...files, "metadata.yaml": text });
    expect(found.lines).toEqual([...a.lines, ...b.lines]);
    expect(found.warnings).toEqual([expect.stringMatching(/^unindexed/), expect.stringMatching(/^truncated: r_11/)]);
  }
  await expect(read({ "notes.txt": "" })).rejects.toThrow(refusal("not-found", /no .db3 or .mcap/));
});

testWithSqlite("names a listed file that is missing", async () => {
  const [a] = splits();
  const files = { "r_1.db3": a.bytes, "metadata.yaml": metadata(["r_0.db3", "r_1.db3"]) };
  await expect(read(files)).rejects.toThrow(refusal("not-found", /"r_0.db3"/));
  expect(await read(files, { skipDamaged: true })).toMatchObject({
    lines: a.lines,
    warnings: [expect.stringMatching(/^damaged: .*r_0.db3/)],
  });
});

testWithSqlite("reads rows that are only in the -wal file, and notices when that is lost", async () => {
  const at = scratch();
  sqlite(
    at("a"),
    `${SCHEMA} PRAGMA journal_mode = WAL; ${insert(9, 5000)}\n.shell cp ${at("a")} ${at("db")}; cp ${at("a-wal")} ${at("wal")}`,
  );
  const files = { "r.db3": bytesAt(at("db")), "metadata.yaml": metadata(["r.db3"], "message_count: 9") };
  const { lines } = db3(SCHEMA + insert(9, 5000));
  expect(await read({ ...files, "r.db3-wal": bytesAt(at("wal")) })).toMatchObject({ lines, warnings: [] });
  expect((await read(files)).warnings).toEqual([expect.stringMatching(/counts 9 messages, but the files hold 0/)]);
});

testWithSqlite("reads a compressed file from memory or a spool, also when it is cut", async () => {
  const { bytes, lines } = db3(SCHEMA + insert(50, 50000));
  const packed = await compressZstd(bytes);
  const sink = memorySink();
  const spool = (write) => write(sink).then(() => bytesSource(sink.bytes()));
  expect((await read(packed)).lines).toEqual(lines);
  expect((await read({ "r.db3.zstd": packed }, { spool })).lines).toEqual(lines);
  expect(sink.bytes().length).toBe(bytes.length);
  const cut = await read(packed.subarray(0, packed.length >> 1));
  expect(cut.lines.length).toBeGreaterThan(10);
  expect(cut.lines).toEqual(lines.slice(0, cut.lines.length));
  expect(cut.warnings[0]).toMatch(/^truncated/);
});

testWithSqlite("decompresses messages with no metadata to say so, and refuses other compressions", async () => {
  const packed = await compressZstd(Uint8Array.of(0, 1, 0, 0, 42));
  const { bytes } = db3(`${SCHEMA} INSERT INTO messages VALUES (1, 1, 5, x'${hex(packed)}');`);
  expect((await read(bytes)).lines).toEqual(["/a|5|000100002A"]);
  const text = metadata(["r.db3"], "compression_format: lzma\n  compression_mode: MESSAGE");
  await expect(read({ "r.db3": bytes, "metadata.yaml": text })).rejects.toThrow(refusal("unsupported", /"lzma"/));
});

testWithSqlite("reads a file that was renamed where no listed one is there, and else names it", async () => {
  const [a, b] = splits();
  const renamed = await read({ "park.db3": a.bytes, "metadata.yaml": metadata(["r_0.db3"]) });
  expect(renamed).toMatchObject({ lines: a.lines, warnings: [expect.stringMatching(/^unindexed: .*"park.db3"/)] });
  const partly = { "park.db3": a.bytes, "r_1.db3": b.bytes, "metadata.yaml": metadata(["r_0.db3", "r_1.db3"]) };
  await expect(read(partly)).rejects.toThrow(refusal("not-found", /"r_0.db3".*does not list "park.db3"/));
  await expect(read({ "metadata.yaml": metadata(["r_0.db3"]) }, { skipDamaged: true })).rejects.toThrow(
    /nor is any other/,
  );
});
