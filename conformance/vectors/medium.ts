import { builtInFormat, openCloud, readCloud } from "../../formats/api.js";
import type { Cloud } from "../../src/cloud.js";
import { type CloudFormat, encodingsOf } from "../../src/codec/format.js";
import type { Encoding } from "../../src/codec/options.js";
import { fail, PointfieldError } from "../../src/errors.js";
import type { Warning } from "../../src/report.js";
import type { Codec } from "../codec.js";
import { isWire, ownCodec } from "../own-codecs.js";
import { plainFile } from "./plain-file.js";

/** What carries a cloud to another program and back: a file, a serialized PointCloud2, or a recording of one. */
export interface Medium extends Pick<CloudFormat, "name" | "naming"> {
  extension: string;
  encodings: readonly string[];
  /** Whether it holds a PointCloud2, and so a layout, a stamp and a frame. */
  isMessage: boolean;
  /** Nothing, where it cannot hold the cloud exactly by its own means. */
  write(cloud: Cloud, encoding: string): Promise<Uint8Array | undefined>;
  read(bytes: Uint8Array): Promise<MediumContent>;
}

/** What a medium's bytes hold. */
export interface MediumContent {
  cloud: Cloud;
  isText: boolean;
  /** What is wrong with a file whose cloud could be recovered all the same. */
  damage?: string;
}

function fileMedium(format: CloudFormat): Medium {
  const { name, naming, extensions } = format;
  return {
    ...{ name, naming, extension: extensions[0], encodings: encodingsOf(format), isMessage: false },
    write: (cloud, encoding) => plainFile(cloud, format, encoding as Encoding),
    async read(bytes) {
      const { encoding } = await openCloud(bytes, { format: name });
      return { cloud: await readCloud(bytes, { format: name }), isText: encoding === "ascii" };
    },
  };
}

// MCAP's summary is optional, but rosbag opens no bag without its index.
function showsDamage(format: string, { code }: Warning): boolean {
  return code === "truncated" || code === "damaged" || (code === "unindexed" && format === "bag");
}

function messageMedium(name: string, extension: string, { encodings, encode, decode }: Required<Codec>): Medium {
  return {
    ...{ name, naming: "ros", extension, encodings, isMessage: true },
    async write(cloud, encoding) {
      try {
        const onLoss: (loss: { message: string }) => void = ({ message }) => fail("lossy", message);
        return await encode({ ...cloud, stamp: cloud.stamp ?? 0n, frameId: cloud.frameId ?? "" }, { encoding, onLoss });
      } catch (error) {
        if (error instanceof PointfieldError) return undefined;
        throw error;
      }
    },
    async read(bytes) {
      const warnings: Warning[] = [];
      const cloud = await decode(bytes, { onWarning: (warning) => warnings.push(warning) });
      return { cloud, isText: false, damage: warnings.find((warning) => showsDamage(name, warning))?.message };
    },
  };
}

/** The medium of a format's or a wire's name. */
export async function mediumOf(name: string): Promise<Medium> {
  const codec = (await ownCodec(name)) as Required<Codec>;
  if (isWire(name)) return messageMedium(name, `.${name}`, codec);
  const format = builtInFormat(name);
  if (format.kind === "cloud") return fileMedium(format);
  if (!format.writer)
    fail("bad-argument", `pointfield does not write ${format.name}, so it cannot test a program on it`);
  if (format.writer.writesFolder) fail("bad-argument", `${format.name} is a folder; test its storage, mcap`);
  return messageMedium(format.name, format.extensions[0], codec);
}
