import { type Command, InvalidArgumentError } from "commander";
import type { Selection } from "../src/io/recording/select.js";
import { list, wholeNumber } from "./arguments.js";

// Schedulers number their jobs from 0 or from 1. Taking N as 0 serves both: either way each part is done once.
function shard(text: string): Selection["shard"] {
  const [index, count] = /^\d+\/\d+$/.test(text) ? text.split("/").map(Number) : [];
  if (!(count >= 1 && index <= count)) throw new InvalidArgumentError("Expected I/N, with I from 0 or from 1.");
  return { index: index % count, count };
}

/** Adds the flags that select messages of a recording. */
export function addSelectionFlags(command: Command): Command {
  return command
    .option("--topic <topics>", "the topics to read", list)
    .option("--index <N>", "only this message of the topic, from 0", wholeNumber)
    .option("--start <time>", "the first log time: seconds as info prints them, +SECONDS from the start, or a date")
    .option("--end <time>", "the last log time")
    .option("--every <N>", "only the first of every N messages of a topic", wholeNumber)
    .option("--shard <I/N>", "only one of N parts, for spreading a job over machines", shard);
}

/** The selection that those flags make. */
export function selectionOf({ topic, index, start, end, every, shard }: Selection): Selection {
  return { topic, index, start, end, every, shard };
}
