import { readUpTo, type Source } from "../../src/bytes/source.js";
import { decodeText } from "../../src/bytes/text.js";
import { type Container, countMessages } from "../../src/codec/container.js";
import { isDamage } from "../../src/codec/damage.js";
import type { RecordingOptions } from "../../src/codec/options.js";
import { counted, fail, quote } from "../../src/errors.js";
import { readIndex } from "./read-index.js";
import { Op, readRecordHead } from "./record.js";
import { scanBag } from "./scan.js";

/** Opens a bag through its index or, where that is missing or broken, by a scan. */
export async function openBag(source: Source, options: RecordingOptions): Promise<Container> {
  const { header, dataStart, dataLength } = await readRecordHead(source, await readVersionLine(source), options.limits);
  if (header.op !== Op.BAG_HEADER) fail("bad-header", `the first record is of kind ${header.op}, not the bag's header`);
  const encryptor = decodeText(header.entries().get("encryptor") ?? new Uint8Array(0));
  if (encryptor !== "" && encryptor !== "rosbag/NoEncryptor") {
    fail("unsupported", `the bag is encrypted with ${quote(encryptor)}; run rosbag decrypt on it first`);
  }
  try {
    return await readIndex(source, header, options.limits);
  } catch (error) {
    if (!isDamage(error)) throw error;
    const scanned = await scanBag(source, Math.min(dataStart + dataLength, source.size), options);
    const { lostFrom } = scanned;
    const isCut = lostFrom < source.size || header.uint64("index_pos") > source.size;
    const rest =
      lostFrom < source.size ? `; it is cut short or damaged from byte ${lostFrom} of ${source.size} on` : "";
    const found = counted(countMessages(scanned), "whole message");
    const message = `the bag has no usable index (${error.message}), and a scan found ${found}${rest}`;
    options.onWarning?.({ code: isCut ? "truncated" : "unindexed", message });
    return scanned;
  }
}

const LONGEST_VERSION_LINE = 256;

// Returns where the first record starts. Like rosbag, it takes any word after "#ROS" and ignores the line's end.
async function readVersionLine(source: Source): Promise<number> {
  const start = await readUpTo(source, 0, LONGEST_VERSION_LINE);
  const length = start.indexOf(0x0a) + 1;
  const line = decodeText(start.subarray(0, length || 16));
  const [, major, minor] = /^#ROS.* V(\d).(\d)/.exec(line) ?? [];
  if (length === 0 && "#ROSBAG V2.0\r".startsWith(line)) fail("truncated", `the file ends after ${source.size} bytes`);
  if (!major || length === 0) fail("bad-header", `a bag starts with "#ROSBAG V2.0", not ${quote(line)}`);
  if (major !== "2" || minor !== "0") {
    fail("unsupported", `the bag has format ${major}.${minor}, and only 2.0 is read; rosbag fix converts older ones`);
  }
  return length;
}
