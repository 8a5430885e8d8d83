import type { Command } from "commander";
import { segmentFile } from "../node/command-jobs.js";
import { isStandardOutput } from "../node/identity.js";
import { counted } from "../src/errors.js";
import type { Segment, Tabletop } from "../src/ops/index.js";
import { addJobFlags } from "./flags.js";
import { interruption, print, printSuccess, printWarning, table } from "./terminal.js";

const EXAMPLES = `
Examples:
  pointfield segment scene.pcd labelled.pcd
  pointfield segment shelf.ply labelled.ply --up 0,0,1 --json
  pointfield segment robot.bag labelled.pcd --topic /points --index 0 --frame base_link --up 0,0,1`;

/** Adds `pointfield segment`. */
export function addSegment(program: Command): void {
  const command = program
    .command("segment")
    .description("find tables, shelves and the objects on them, and write the cloud with a label field")
    .argument("<in>")
    .argument("<out>")
    .option("--json", "print JSON")
    .addHelpText("after", EXAMPLES);
  const options = addJobFlags(command, "segment");
  command.action(async (input: string, output: string, { json }: { json?: boolean }) => {
    const found = await segmentFile(input, output, {
      ...(await options()),
      onLoss: printWarning,
      signal: interruption(),
    });
    if (found.surfaces.length === 0) {
      printWarning({ message: "found no level surface: check --up, --min-area, and that the cloud is in metres" });
    }
    if (isStandardOutput(output)) return;
    if (json) print(JSON.stringify(jsonOf(found), undefined, 2));
    else printSuccess(textOf(found, output));
  });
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
    `wrote ${counted(cloud.width * cloud.height, "point")} to ${output}`,
  ].join("\n");
}
