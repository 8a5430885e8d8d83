import { onlyFile } from "../../bytes/folder.js";
import { openStream } from "../../io/cloud/stream.js";
import { ContainerRecording } from "../../io/recording/recording.js";
import type { ResolvedFrameOptions } from "../../ros/frames/options.js";
import { atSweeps, checkPoseCount } from "../../ros/frames/poses.js";
import type { Trajectory } from "../../ros/frames/trajectory.js";
import { compareTimes } from "../../stamp.js";
import type { PlannedInput } from "./read.js";

// A recorder starts the next part at once. Across a longer pause, poses would be made up; a longer overlap is another robot.
const LONGEST_PAUSE = 2_000_000_000n;
const LONGEST_OVERLAP = 500_000_000n;

interface Part {
  input: PlannedInput;
  start: bigint;
  end: bigint;
}

/** The inputs, each with what the others tell of its place. */
export async function sharePoses(inputs: readonly PlannedInput[], move: ResolvedFrameOptions): Promise<PlannedInput[]> {
  const wholes = new Map<PlannedInput, PlannedInput["whole"]>();
  for (const parts of await splitRecordings(inputs)) {
    let joined: Promise<ContainerRecording> | undefined;
    const join = async (): Promise<ContainerRecording> => {
      const recordings: ContainerRecording[] = [];
      for (const { input } of parts) if (input.open) recordings.push(await input.open());
      return ContainerRecording.joining(recordings);
    };
    for (const { input } of parts) wholes.set(input, () => (joined ??= join()));
  }
  const trajectories = await posesOfFiles(inputs, move);
  return inputs.map((input) => ({ ...input, whole: wholes.get(input), trajectory: trajectories.get(input) }));
}

/** The runs of two or more recordings in which each starts as the one before ends. */
async function splitRecordings(inputs: readonly PlannedInput[]): Promise<Part[][]> {
  const parts: Part[] = [];
  for (const input of inputs) {
    const { start, end } = (await input.open?.()) ?? {};
    if (start !== undefined && end !== undefined) parts.push({ input, start, end });
  }
  const follows = (next: Part, { start, end }: Part): boolean =>
    next.start > start && next.end > end && next.start - end <= LONGEST_PAUSE && end - next.start <= LONGEST_OVERLAP;
  const runs: Part[][] = [];
  for (const part of parts.sort((a, b) => compareTimes(a.start, b.start))) {
    const run = runs.find((each) => follows(part, each[each.length - 1]));
    if (run) run.push(part);
    else runs.push([part]);
  }
  return runs.filter((run) => run.length > 1);
}

/** Deals poses without times to the cloud files, in their order. Only `deskew` needs the files to have stamps. */
async function posesOfFiles(
  inputs: readonly PlannedInput[],
  { trajectory, deskew }: ResolvedFrameOptions,
): Promise<Map<PlannedInput, Trajectory>> {
  const files = inputs.filter(({ format }) => format.kind === "cloud");
  if (!trajectory || trajectory.stamps || files.length === 0) return new Map();
  checkPoseCount(trajectory, files.length);
  if (!deskew) return new Map(files.map((file, i) => [file, { poses: [trajectory.poses[i]] }]));
  const stamps: (bigint | undefined)[] = [];
  for (const { format, source, options } of files) {
    if (format.kind !== "cloud") continue;
    stamps.push((await openStream(format, onlyFile(source), { ...options, onWarning: undefined })).header.stamp);
  }
  const timed = atSweeps(trajectory, stamps);
  return new Map(files.map((file) => [file, timed]));
}
