import type { ConversionPlan, Loss, Operation } from "../node.js";
import { counted } from "../src/errors.js";
import { table, withFlags } from "./terminal.js";

/** Of more files than this, only the first and the last are named. */
const MOST_LISTED = 6;

/** What `convert --dry-run` prints. */
export function planText(plan: ConversionPlan, losses: readonly Loss[], output: string): string {
  const { inputs, topics, outputs } = plan;
  const isOneFile = outputs.length === 1 && outputs[0] === output;
  const format = [
    plan.format,
    plan.encoding,
    plan.profile,
    plan.compression && `compression ${plan.compression}`,
    plan.cloudCompression && `cloud compression ${plan.cloudCompression}`,
  ];
  const files = isOneFile ? output : `${counted(outputs.length, "file")} in ${output}`;
  const sections = {
    read: shortened(inputs.map(({ name, format }) => `${name} (${format})`)),
    topics: topics.map(({ input, topic, type, messages, asClouds, as, newTopic, newType }) => {
      const from = input !== undefined && inputs.length > 1 ? ` of ${input}` : "";
      const renamed = `${newTopic ? ` to ${newTopic}` : ""}${newType ? ` as ${newType}` : ""}`;
      return `${topic}${from} (${type}): ${counted(messages, "message")}, ${asClouds ? "as clouds" : as ? `as ${as}` : "copied"}${renamed}`;
    }),
    edit: editsOf(plan.edits),
    write: [
      `${plan.isSplit ? counted(outputs.length, "part") : files} (${format.filter(Boolean).join(", ")})`,
      ...(isOneFile ? [] : shortened(outputs)),
    ],
    lose:
      losses.length > 0
        ? losses.map(({ message }) => withFlags(message))
        : ["nothing that is known before the data is read"],
  };
  return table(
    Object.entries(sections).flatMap(([head, lines]) => lines.map((line, i) => [i === 0 ? head : "", line])),
  );
}

function shortened(lines: readonly string[]): readonly string[] {
  return lines.length <= MOST_LISTED ? lines : [lines[0], `... ${lines.length - 2} more ...`, lines[lines.length - 1]];
}

function editsOf({
  frame,
  deskew,
  operations = [],
  dropNan,
  fields,
  origin,
  float32,
  merge,
  mapVoxel,
}: ConversionPlan["edits"]): string[] {
  const operationText = ({ op, ...values }: Operation): string =>
    withFlags(`\`${op}\` ${Object.values(values).flat().join(":")}`);
  const steps = [
    frame !== undefined && `--frame ${frame}`,
    deskew && "--deskew",
    ...operations.map(operationText),
    dropNan && "--drop-nan",
    fields && `--fields ${fields.join(",")}`,
    origin && `--origin ${[origin].flat().join(":")}`,
    float32 && "--float32",
    merge && "--merge",
    mapVoxel !== undefined && `--map-voxel ${mapVoxel}`,
  ];
  return steps.flatMap((step) => step || []);
}
