import type { Cloud } from "../../src/cloud.js";
import { messageOf } from "../../src/errors.js";
import { readPointCloud2 } from "../../src/ros/pointcloud2/decode.js";
import type { Wire } from "../../src/ros/wire.js";
import type { Codec } from "../codec.js";
import { isWire, ownCodec } from "../own-codecs.js";
import { hasNotes } from "../vectors/plain-file.js";
import { Breach, changesBetween, expectReported } from "./compare.js";
import { decoded, encoded, type Law, unlessRefusal } from "./law.js";

/** Throws at what pointfield's reader forgives in a message, and others do not. */
function expectExactSizes(file: Uint8Array, wire: Wire): void {
  const { width, height, point_step, row_step, data, fields } = readPointCloud2(file, { wire });
  const { length } = data as Uint8Array;
  if (row_step < width * point_step || length !== row_step * height) {
    throw new Breach(
      `row_step ${row_step} does not fit ${width} × ${height} points of ${point_step} bytes in ${length}`,
    );
  }
  if (Array.from(fields).some(({ count }) => count === 0)) throw new Breach("a field's count is 0");
}

async function within(context: string, check: () => Promise<void>): Promise<void> {
  await check().catch((cause) => {
    throw new Breach(`${context}, ${messageOf(cause)}`, { cause });
  });
}

/**
 * Another implementation reads what the codec writes, without a warning, and the other way round. A round trip cannot
 * see a mistake that both halves share. What a file holds only with notes is left out, as each may have its own.
 */
export const othersAgree: Law = {
  needs: "encode, and the format pcd, ply, ros1 or cdr",
  applies: ({ format, borrowsWriter }) => !borrowsWriter && (format === "pcd" || format === "ply" || isWire(format)),
  mostFixedPoints: Infinity,
  async check(subject, trial) {
    const { format } = subject;
    const { encoding } = trial;
    const other = (await ownCodec(format)) as Required<Codec>;
    if (!isWire(format) && !other.encodings.includes(encoding)) return;
    const bare = { stamp: undefined, frameId: undefined, comments: undefined, isDense: false };
    const cloud = { ...(trial.cloud as Cloud), ...(isWire(format) ? {} : bare) };
    const theirs = await encoded(other, cloud, encoding).catch(unlessRefusal);
    if (!theirs || (!isWire(format) && hasNotes(theirs.file))) return;
    const ours = await encoded(subject, cloud, encoding).catch(unlessRefusal);
    if (!ours || ours.losses.some(({ kind }) => kind === "points")) return;
    const losses = [...theirs.losses, ...ours.losses];
    await within("as pointfield reads its file", async () => {
      const read = await decoded(other, ours.file);
      expectReported(changesBetween(cloud, read.cloud), losses);
      if (isWire(format)) expectExactSizes(ours.file, format);
      const expected = read.warnings.length > 0 ? (await decoded(other, theirs.file)).warnings : [];
      const warning = read.warnings.find(({ code }) => !expected.some((usual) => usual.code === code));
      if (warning) throw new Breach(warning.message);
    });
    if (subject.borrowsReader) return;
    await within("as it reads pointfield's file", async () => {
      expectReported(changesBetween(cloud, (await decoded(subject, theirs.file)).cloud), losses);
    });
  },
};
