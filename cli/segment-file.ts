import { outputFormat } from "../formats/built-in.js";
import { resolveRecording, withSink } from "../node/paths.js";
import { type Cloud, pointCount } from "../src/cloud.js";
import type { CloudFormat } from "../src/codec/format.js";
import { checkPictureUse, chooseEncoding } from "../src/codec/holds.js";
import { counted, fail } from "../src/errors.js";
import { collect, streamOf } from "../src/io/cloud/stream.js";
import { writeStream } from "../src/io/cloud/write.js";
import { Edits } from "../src/jobs/convert/edits.js";
import { checkSelectors, identifyInputs, readInputClouds } from "../src/jobs/convert/inputs.js";
import { mergeParts, type Part } from "../src/jobs/convert/merge.js";
import type { ConvertOptions } from "../src/jobs/convert/options.js";
import { type Segment, segmentTabletop, type Tabletop } from "../src/ops/tabletop/tabletop.js";
import { LossReport } from "../src/report.js";
import { checkFrameOptions } from "../src/ros/frames/options.js";
import { readingOptions } from "./arguments.js";
import type { SegmentFlags } from "./segment.js";
import { sensorOptionsOf } from "./sensor-flags.js";
import { interruption, print, printWarning, table } from "./terminal.js";

/** Runs `pointfield segment`. */
export async function segmentFile(input: string, output: string, flags: SegmentFlags): Promise<void> {
  const { from, topic, index, merge, encoding, strict } = flags;
  const format = outputFormat(flags.to, output);
  if (format.kind !== "cloud") fail("bad-argument", `${format.name} is a format for recordings, not for one cloud`);
  checkPictureUse(format, { encoding, strict });
  if (!format.writesPicture) chooseEncoding(format, encoding);
  const reading = { ...(await sensorOptionsOf(flags)), ...readingOptions(flags), from, topic, index, merge };
  const report = new LossReport({ strict, onLoss: printWarning });
  const cloud = await readOneCloud(input, reading, format, report);
  const found = segmentTabletop(cloud, flags);
  if (cloud.fields.some((field) => field.name === "label")) {
    report.add({ kind: "field", field: "label", message: 'the values of field "label" are replaced' });
  }
  if (found.surfaces.length === 0) {
    printWarning({ message: "found no level surface: check --up, --min-area, and that the cloud is in metres" });
  }
  const writing = { encoding, picture: { color: "label" }, signal: interruption() };
  await withSink(output, (sink) => writeStream(streamOf(found.cloud), format, sink, writing, report));
  if (output !== "/dev/stdout") print(flags.json ? JSON.stringify(jsonOf(found), undefined, 2) : textOf(found, output));
}

/** The cloud that `convert` would write in this format. */
async function readOneCloud(
  path: string,
  options: ConvertOptions,
  format: CloudFormat,
  report: LossReport,
): Promise<Cloud> {
  checkFrameOptions(options);
  const inputs = await identifyInputs([await resolveRecording(path)], options);
  checkSelectors(inputs, options);
  const edits = new Edits(options, format.naming, report);
  const parts: Part[] = [];
  for await (const cloud of readInputClouds(inputs, edits.onMoveRounded)) {
    const { siblings = 0, place } = cloud;
    if (parts.length > 0 && !options.merge) {
      fail(
        "bad-argument",
        `the topic has ${counted(siblings, "cloud")}: choose an --index from 0 to ${siblings - 1}, or --merge`,
      );
    }
    parts.push({ stream: streamOf(await collect(await edits.apply(cloud))), place });
  }
  edits.finish();
  async function* eachPart(): AsyncGenerator<Part> {
    yield* parts;
  }
  const stream = options.merge ? await mergeParts(eachPart(), report.add) : parts.at(0)?.stream;
  return collect(stream ?? fail("not-found", "no cloud lies within the selection"));
}

function jsonOf({ up, surfaces }: Tabletop): object {
  const facts = ({ label, indices, box }: Segment): object => ({ label, points: indices.length, box });
  return {
    up,
    surfaces: surfaces.map((s) => ({ ...facts(s), plane: s.plane, area: s.area, objects: s.objects.map(facts) })),
  };
}

function textOf({ cloud, up, surfaces }: Tabletop, output: string): string {
  const fixed = (values: readonly number[], between: string): string =>
    values.map((value) => Number(value.toFixed(3)).toFixed(3)).join(between);
  const row = (kind: string, { label, indices, box }: Segment): (string | number)[] => {
    const { x, y, z } = box.pose.position;
    return [kind, label, indices.length, fixed([x, y, z], ", "), fixed(box.size, " × ")];
  };
  const rows = surfaces.flatMap((s) => [row("surface", s), ...s.objects.map((object) => row("  object", object))]);
  return [
    `up: ${fixed(up, ", ")}`,
    ...(rows.length > 0 ? [table([["", "label", "points", "centre", "size"], ...rows])] : []),
    `wrote ${counted(pointCount(cloud), "point")} to ${output}`,
  ].join("\n");
}
