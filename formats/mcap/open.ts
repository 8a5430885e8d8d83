import { readUpTo, type Source } from "../../src/bytes/source.js";
import { decodeText, hasMagic } from "../../src/bytes/text.js";
import { type Container, countMessages } from "../../src/codec/container.js";
import { isDamage } from "../../src/codec/damage.js";
import type { RecordingOptions } from "../../src/codec/options.js";
import { counted, fail, type PointfieldError, quote } from "../../src/errors.js";
import { Channels } from "./channels.js";
import { containerOf, type McapSection } from "./part.js";
import { readSummary, type Summary } from "./read-summary.js";
import { MAGIC } from "./record.js";
import { scanRecords } from "./scan.js";

/** Opens an MCAP file through its summary, and scans whatever that leaves out. */
export async function openMcap(source: Source, options: RecordingOptions): Promise<Container> {
  await checkMagic(source);
  let summary: Summary | undefined;
  let fault: PointfieldError | undefined;
  try {
    summary = await readSummary(source, options);
  } catch (error) {
    if (!isDamage(error)) throw error;
    fault = error;
  }
  let problem = summary ? undefined : (fault?.message ?? "it was written without one");
  if (summary?.parts.some(({ chunk }) => chunk)) {
    const indexed = await completeSummary(source, summary, options);
    if (indexed) return indexed;
    problem = "it does not agree with the rest of the file";
  }

  const channels = summary?.channels ?? new Channels();
  const { parts, lostFrom } = await scanRecords(source, { start: 0, end: source.size }, channels, options);
  const scanned = containerOf(channels, parts);
  const count = countMessages(scanned);
  if (lostFrom !== undefined) problem ??= "it does not index the messages";
  const listed = summary?.totals?.messages ?? 0;
  if (count < listed && !options.skipDamaged) problem ??= `it counts ${counted(listed, "message")}`;
  if (problem === undefined) return scanned;
  const rest = lostFrom === undefined ? "" : `; it is cut short or damaged from byte ${lostFrom} of ${source.size} on`;
  options.onWarning?.({
    code: lostFrom !== undefined || fault?.code === "truncated" ? "truncated" : "unindexed",
    message: `the file has no usable summary (${problem}), and a scan found ${counted(count, "whole message")}${rest}`,
  });
  return scanned;
}

async function checkMagic(source: Source): Promise<void> {
  const start = await readUpTo(source, 0, MAGIC.length);
  if (hasMagic(start, MAGIC)) return;
  if (hasMagic(start, MAGIC.slice(0, start.length))) fail("truncated", `the file ends after ${source.size} bytes`);
  if (hasMagic(start, "\x89MCAP") && hasMagic(start, "\r\n", 6)) {
    fail("unsupported", `the file has MCAP version ${quote(decodeText(start.subarray(5, 6)))}, and only 0 is read`);
  }
  fail("bad-header", `an MCAP file starts with "\\x89MCAP0\\r\\n", not ${quote(String.fromCharCode(...start))}`);
}

// Unless the statistics show that everything is indexed, the stretches between the indexed parts are scanned.
async function completeSummary(
  source: Source,
  { channels, parts, start, totals, extras }: Summary,
  options: RecordingOptions,
): Promise<Container | undefined> {
  const indexed = containerOf(channels, parts);
  const listsAll = totals?.extras === extras && totals.channels <= indexed.channels.length;
  if (listsAll && totals.messages === countMessages(indexed)) return indexed;
  const found: McapSection[][] = [parts];
  for (let i = 0; i <= parts.length; i++) {
    const gap = { start: parts[i - 1]?.end ?? 0, end: parts[i]?.start ?? start };
    const scanned = await scanRecords(source, gap, channels, options);
    if (scanned.lostFrom !== undefined) return undefined;
    found.push(scanned.parts);
  }
  const whole = containerOf(channels, found.flat());
  return totals && totals.messages !== countMessages(whole) && !options.skipDamaged ? undefined : whole;
}
