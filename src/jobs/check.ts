import { type Folder, type FolderInput, onlyFile } from "../bytes/folder.js";
import type { Input, Source } from "../bytes/source.js";
import { type Cloud, isCloud, pointCount } from "../cloud.js";
import { offering, withUsableAdvice } from "../codec/advice.js";
import { checkOptionUse } from "../codec/check-options.js";
import { sensorsOptions } from "../codec/common-options.js";
import type { Channel, RawMessage } from "../codec/container.js";
import { placeOf } from "../codec/container.js";
import { isDamage } from "../codec/damage.js";
import { isDoubt } from "../codec/doubts.js";
import type { Codecs, RecordingFormat } from "../codec/format.js";
import { PointfieldError } from "../errors.js";
import { computeIsDense } from "../finite.js";
import { type CloudStream, openStream, streamOf } from "../io/cloud/stream.js";
import type { OpeningOptions } from "../io/open.js";
import { identifyToOpen } from "../io/open.js";
import { openContainer } from "../io/recording/open.js";
import { sweepOf } from "../io/recording/sweeps.js";
import { sensorsOf } from "../io/recording/topics.js";
import { fileOf } from "../io/tell-format.js";
import type { Warn } from "../report.js";
import { isPointCloud2 } from "../ros/pointcloud2/channel.js";
import { readPointCloud2 } from "../ros/pointcloud2/decode.js";
import { fromPointCloud2 } from "../ros/pointcloud2/message.js";
import type { Wire } from "../ros/wire.js";
import { validateCloud } from "../validate.js";
import { FALSELY_DENSE, type Finding, Findings, layoutRemarks, messageRemarks, type Remark } from "./findings.js";
import { jobOptions } from "./options.js";

/** What `check` read, and what it found. */
export interface CheckResult {
  /** Whether there is no error. */
  valid: boolean;
  messages: number;
  points: number;
  findings: Finding[];
}

type Totals = Pick<CheckResult, "messages" | "points">;

/** Reads all of a cloud or a recording. What is odd about the data is a finding; `onWarning` hears only of options. */
export function check(codecs: Codecs, input: Cloud | Input | FolderInput, given: OpeningOptions): Promise<CheckResult> {
  const offered = jobOptions(codecs, "check");
  return offering(offered, given, async (options) => {
    const findings = new Findings();
    const totals = { messages: 0, points: 0 };
    try {
      if (isCloud(input)) {
        validateCloud(input);
        await checkStream(streamOf(input), findings, totals);
      } else {
        const { source, format } = await identifyToOpen(codecs, input, options);
        const onWarning: Warn = ({ code, message }) => findings.add("warning", [code, message]);
        if (format.kind === "recording") await checkRecording(codecs, format, source, options, findings, totals);
        else await checkStream(await openStream(format, onlyFile(source), { ...options, onWarning }), findings, totals);
      }
    } catch (error) {
      if (!isDamage(error)) throw error;
      findings.add("error", [error.code, error.message]);
    }
    const all = findings.all.map((finding) => ({ ...finding, message: withUsableAdvice(finding.message, offered) }));
    return { valid: all.every((finding) => finding.severity !== "error"), ...totals, findings: all };
  });
}

async function checkStream({ header, batches }: CloudStream, findings: Findings, totals: Totals): Promise<void> {
  let isDense = true;
  for await (const batch of batches()) {
    totals.points += pointCount(batch);
    isDense &&= !header.isDense || computeIsDense(batch);
  }
  for (const remark of layoutRemarks(header)) findings.add("warning", remark);
  if (!isDense) findings.add("warning", FALSELY_DENSE);
}

async function checkRecording(
  codecs: Codecs,
  format: RecordingFormat,
  source: Source | Folder,
  options: OpeningOptions,
  findings: Findings,
  totals: Totals,
): Promise<void> {
  const onWarning: Warn = (warning) => {
    const { code, message } = warning;
    const isBroken = (code === "damaged" || code === "truncated") && !isDoubt(warning);
    findings.add(isBroken ? "error" : "warning", [code, message]);
  };
  const recording = await openContainer(codecs.sensors, format, source, { ...options, onWarning, skipDamaged: true });
  const cloudTopics = recording.topics.filter((topic) => topic.givesClouds);
  checkOptionUse(
    options,
    sensorsOptions(codecs.sensors),
    [sensorsOptions(sensorsOf(cloudTopics, codecs.sensors))],
    `on ${fileOf(format)} with these topics`,
  );
  const decoders = new Map<Channel, ((data: Uint8Array) => unknown) | undefined>();
  const cloudChannels = new Set(cloudTopics.flatMap((topic) => topic.channels));
  let current: RawMessage;
  const readCloud = recording.cloudReader({
    skipDamaged: false,
    onWarning: ({ code, message }) => findings.add("warning", [code, message], current.topic),
  });

  async function remarksOn(message: RawMessage): Promise<Remark[]> {
    const { channel, data } = message;
    if (isPointCloud2(channel)) return cloudRemarks(message, options, totals);
    if (cloudChannels.has(channel)) {
      current = message;
      try {
        totals.points += pointCount((await readCloud(message)) as Cloud);
        return [];
      } catch (error) {
        if (!(error instanceof PointfieldError) || isStop(error)) throw error;
        // A missing camera or calibration is no fault of the data, and the messages can still be checked as such.
        findings.add(
          isDamage(error) ? "error" : "warning",
          [isDamage(error) ? error.code : "undecodable", error.message],
          message.topic,
        );
        if (isDamage(error)) return [];
      }
    }
    if (!decoders.has(channel)) {
      decoders.set(channel, undefined);
      decoders.set(channel, await (await import("../ros/messages/decode.js")).messageDecoder(channel));
    }
    decoders.get(channel)?.(data);
    return [];
  }

  for await (const message of (await recording.bySweeps(cloudTopics)).rawMessages()) {
    totals.messages += sweepOf(message).length;
    const add = (severity: Finding["severity"], [code, text]: Remark): void =>
      findings.add(severity, [code, `${placeOf(message)}: ${text}`], message.topic);
    try {
      for (const remark of await remarksOn(message)) add("warning", remark);
    } catch (error) {
      if (isDamage(error)) add("error", [error.code, error.message]);
      else if (error instanceof PointfieldError && !isStop(error))
        findings.add("warning", ["undecodable", error.message], message.topic);
      else throw error;
    }
  }
}

function isStop({ code }: PointfieldError): boolean {
  return code === "aborted" || code === "io";
}

function cloudRemarks({ channel, data }: RawMessage, { limits }: OpeningOptions, totals: Totals): Remark[] {
  const remarks: Remark[] = [];
  const message = readPointCloud2(data, { wire: channel.encoding as Wire, limits });
  const cloud = fromPointCloud2(message, {
    limits,
    onWarning: (warning) => remarks.push([warning.code, warning.message]),
  });
  totals.points += pointCount(cloud);
  if (cloud.isDense && !computeIsDense(cloud)) remarks.push(FALSELY_DENSE);
  return [...remarks, ...layoutRemarks(cloud), ...messageRemarks(message, cloud)];
}
