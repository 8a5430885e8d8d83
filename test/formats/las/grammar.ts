// LAS 1.2 to 1.4 (ASPRS LAS 1.4 R15, section 2). Nothing here uses the library, so it can judge the library.
import { listOf, little } from "../../support/grammars.js";

const padded = (length) => ({ length, stripNull: true });
const size = { formatter: Number };

const header = little()
  .string("signature", { length: 4, assert: "LASF" })
  .uint16("sourceId")
  .uint16("encoding")
  .seek(16)
  .array("version", { type: "uint8", length: 2 })
  .string("system", padded(32))
  .string("software", padded(32))
  .seek(4)
  .uint16("headerSize")
  .uint32("pointStart")
  .uint32("vlrCount")
  .uint8("format")
  .uint16("recordLength")
  .uint32("legacyCount")
  .array("legacyReturns", { type: "uint32le", length: 5 })
  .array("scales", { type: "doublele", length: 3 })
  .array("offsets", { type: "doublele", length: 3 })
  .array("bounds", { type: little().doublele("max").doublele("min"), length: 3 });
const header14 = little()
  .nest({ type: header })
  .uint64("waveformStart", size)
  .uint64("evlrStart", size)
  .uint32("evlrCount")
  .uint64("count", size)
  .array("returns", { type: "uint64le", length: 15, formatter: (counts) => counts.map(Number) });

const recordsWith = (lengthType) =>
  listOf(
    little()
      .uint16("reserved", { assert: 0 })
      .string("user", padded(16))
      .uint16("id")
      [lengthType]("length", size)
      .string("description", padded(32))
      .buffer("payload", { length: "length" }),
  );

export const readDescriptors = listOf(
  little()
    .seek(2)
    .uint8("type")
    .uint8("options")
    .string("name", padded(32))
    .seek(124)
    .string("description", padded(32)),
);

// Bit fields go from the lowest bit up. `seek(0)` ends a byte, since the parser would swap two in a row.
const start = () => little().int32("X").int32("Y").int32("Z").uint16("intensity");
const legacy = () =>
  start()
    .bit3("return_number")
    .bit3("number_of_returns")
    .bit1("scan_direction")
    .bit1("edge_of_flight_line")
    .seek(0)
    .bit5("classification")
    .bit1("synthetic")
    .bit1("key_point")
    .bit1("withheld")
    .int8("scan_angle_rank")
    .uint8("user_data")
    .uint16("point_source_id");
const modern = () =>
  start()
    .bit4("return_number")
    .bit4("number_of_returns")
    .seek(0)
    .bit1("synthetic")
    .bit1("key_point")
    .bit1("withheld")
    .bit1("overlap")
    .bit2("scanner_channel")
    .bit1("scan_direction")
    .bit1("edge_of_flight_line")
    .uint8("classification")
    .uint8("user_data")
    .int16("scan_angle")
    .uint16("point_source_id")
    .doublele("gps_time");
const coloured = (parser) => parser.uint16("red_16").uint16("green_16").uint16("blue_16");
const POINTS = {
  0: legacy,
  1: () => legacy().doublele("gps_time"),
  2: () => coloured(legacy()),
  3: () => coloured(legacy().doublele("gps_time")),
  6: modern,
  7: () => coloured(modern()),
  8: () => coloured(modern()).uint16("near_infrared"),
};

/** A whole file. Each part must end where the next begins. */
export function readLas(file) {
  const head = (header.parse(file).version[1] === 4 ? header14 : header).parse(file);
  const point = POINTS[head.format]().saveOffset("used");
  const pointEnd = head.pointStart + (head.count ?? head.legacyCount) * head.recordLength;
  const records = listOf(little().buffer("bytes", { length: head.recordLength }));
  return {
    header: head,
    vlrs: recordsWith("uint16")(file.subarray(head.headerSize, head.pointStart)),
    points: records(file.subarray(head.pointStart, pointEnd)).map(({ bytes }) => {
      const { used, ...values } = point.parse(bytes);
      return { ...values, extra: bytes.subarray(used) };
    }),
    evlrs: recordsWith("uint64")(file.subarray(pointEnd)),
  };
}
