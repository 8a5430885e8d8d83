import type { Cloud } from "../cloud.js";
import { isCloud } from "../cloud.js";
import { fail, located, quote } from "../errors.js";
import type { Batches } from "../kernels/read-rows.js";
import { validateCloud } from "../validate.js";
import type { Codecs, Format, OpenCloud } from "./format.js";
import type { SpecsOf } from "./option-spec.js";
import type { Sensor } from "./sensor.js";

/** Codecs of your own, which are tried before the built-in ones. They run on the calling thread. */
export interface CodecOptions {
  formats?: readonly Format[];
  sensors?: readonly Sensor[];
}

/** The options that bring codecs. They have no flags. */
export const CODEC_OPTIONS: SpecsOf<CodecOptions> = { formats: {}, sensors: {} };

/** The built-in codecs behind those that a job is given. */
export function withCustomCodecs(builtIn: Codecs, options: CodecOptions | undefined): Codecs {
  const { formats = [], sensors = [] } = options ?? {};
  checkList("formats", formats, faultOfFormat);
  checkList("sensors", sensors, faultOfSensor);
  if (formats.length + sensors.length === 0) return builtIn;
  return {
    formats: [...formats.map(customFormat), ...builtIn.formats],
    sensors: [...sensors.map(customSensor), ...builtIn.sensors],
  };
}

function checkList<Codec>(name: string, list: readonly Codec[], faultOf: (codec: Codec) => string | false): void {
  if (!Array.isArray(list)) fail("bad-argument", `\`${name}\` is a list of codecs`);
  for (const [i, codec] of list.entries()) {
    const fault = faultOf(Object(codec));
    if (fault) fail("bad-argument", `item ${i} of \`${name}\` needs ${fault}`);
  }
}

const isListOf = (list: unknown, pattern: RegExp): boolean =>
  Array.isArray(list) && list.every((item) => typeof item === "string" && pattern.test(item));

function faultOfFormat(format: Format): string | false {
  if (!isListOf([format.name], /^[^A-Z.][^A-Z]*$/)) return "a name in lower case";
  if (!isListOf(format.extensions, /^\.[^A-Z./]+$/) || format.extensions.length === 0) {
    return 'extensions in lower case, as in [".toy"]';
  }
  if (format.kind === "recording") return typeof format.open !== "function" && "an open function";
  if (format.kind !== "cloud") return 'the kind "cloud" or "recording"';
  if (!Array.isArray(format.holds)) return "a list of what it holds";
  return !["ros", "ply"].includes(format.naming) && 'the naming "ros" or "ply"';
}

function faultOfSensor({ types, load }: Sensor): string | false {
  if (!isListOf(types, /^(?!.*\/msg\/)/)) return 'types as ROS 1 spells them, as in ["toy_msgs/Ticks"]';
  return typeof load !== "function" && "a load function";
}

/** A codec with some members replaced. It may be an instance of a class, whose methods a copy would lack. */
function overriding<Codec extends object>(codec: Codec, members: Partial<Codec>): Codec {
  return Object.assign(Object.create(codec), members);
}

// The kernels trust a cloud's layout, so a slip in it would be misread and not refused.
function checked(cloud: Cloud, codec: string): Cloud {
  if (!isCloud(cloud)) fail("bad-argument", `${codec} gave no cloud`);
  try {
    validateCloud(cloud);
  } catch (error) {
    throw located(error, `the cloud that ${codec} gave`);
  }
  return cloud;
}

function customSensor(sensor: Sensor): Sensor {
  return overriding(sensor, {
    async load(channel, ...rest) {
      const decode = await sensor.load(channel, ...rest);
      return async (...messages) => checked(await decode(...messages), `the sensor for ${quote(channel.type)}`);
    },
  });
}

function customFormat(format: Format): Format {
  if (format.kind === "recording" || !format.reader) return overriding(format, { isCustom: true });
  const { reader, name } = format;
  function* checkedBatches(body: Batches<Cloud>): Batches<Cloud> {
    for (const batch of body) yield batch && checked(batch, `the format ${quote(name)}`);
  }
  async function load(): Promise<OpenCloud> {
    const open = await reader.load();
    return function* (...given) {
      const opened = yield* open(...given);
      return { ...opened, body: checkedBatches(opened.body) };
    };
  }
  return overriding(format, { isCustom: true, reader: overriding(reader, { load }) });
}
