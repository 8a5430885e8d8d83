import { type Command, InvalidArgumentError } from "commander";
import type { Encoding } from "../src/codec/options.js";
import type { Vector3 } from "../src/ops/positions.js";
import type { TabletopOptions } from "../src/ops/tabletop/options.js";
import { addReadingFlags, positiveNumber, type ReadingFlags, wholeNumber } from "./arguments.js";
import { addSensorFlags, type SensorFlags } from "./sensor-flags.js";

const EXAMPLES = `
Examples:
  pointfield segment scene.pcd labelled.pcd
  pointfield segment shelf.ply labelled.ply --up 0,0,1 --json
  pointfield segment robot.bag labelled.pcd --topic /points --index 0 --frame base_link --up 0,0,1`;

/** The flags of `pointfield segment`. */
export interface SegmentFlags extends ReadingFlags, SensorFlags, TabletopOptions {
  json?: boolean;
  topic?: string;
  index?: number;
  merge?: boolean;
  to?: string;
  encoding?: Encoding;
  strict?: boolean;
}

function direction(text: string): Vector3 {
  const parts = text.split(",").map((part) => (part.trim() === "" ? Number.NaN : Number(part)));
  if (parts.length !== 3 || !parts.every(Number.isFinite) || !parts.some(Boolean)) {
    throw new InvalidArgumentError("Expected three numbers, not all zero, as in 0,0,1.");
  }
  return [parts[0], parts[1], parts[2]];
}

/** Adds `pointfield segment`. */
export function addSegment(program: Command): void {
  const command = program
    .command("segment")
    .description("find tables, shelves and the objects on them, and write the cloud with a label field")
    .argument("<in>")
    .argument("<out>")
    .option("--up <x,y,z>", "the direction against gravity (default: the largest plane is the table)", direction)
    .option("--json", "print JSON")
    .option("--max-degrees <angle>", "how far a surface may tilt (default: 10)", positiveNumber)
    .option("--plane-distance <metres>", "how far a surface's points lie from it (default: 0.01)", positiveNumber)
    .option("--min-area <square metres>", "the smallest surface (default: 0.05)", positiveNumber)
    .option("--margin <metres>", "objects start this far above it (default: the plane distance)", positiveNumber)
    .option("--max-height <metres>", "objects end this far above it (default: 0.5)", positiveNumber)
    .option("--cluster-distance <metres>", "points this close are one object (default: 0.02)", positiveNumber)
    .option("--min-points <N>", "the fewest points of an object (default: 50)", wholeNumber)
    .option("--max-points <N>", "the most points of an object", wholeNumber)
    .option("--seed <N>", "of the search for planes (default: 0)", wholeNumber)
    .option("--topic <topic>", "the topic of a recording")
    .option("--index <N>", "the message of that topic, from 0", wholeNumber)
    .option("--merge", "make one cloud of all the topic's messages")
    .option("--to <format>", "the output's format (default: by extension)")
    .option("--encoding <encoding>", "how values are stored, as for convert")
    .option("--strict", "refuse instead of losing anything")
    .addHelpText("after", EXAMPLES);
  addReadingFlags(addSensorFlags(command)).action(async (input: string, output: string, flags: SegmentFlags) => {
    const { segmentFile } = await import("./segment-file.js");
    await segmentFile(input, output, flags);
  });
}
