import { dataViewOf } from "../../src/bytes/allocate.js";
import type { Feed, Reading } from "../../src/bytes/feed.js";
import { decodeDocument, hasMagic } from "../../src/bytes/text.js";
import { type Cloud, type CloudMetadata, type Extra, headerOf, metadataOf, rowOf } from "../../src/cloud.js";
import type { OpenedCloud } from "../../src/codec/format.js";
import type { ReaderOptions } from "../../src/codec/options.js";
import { Datatype } from "../../src/datatype.js";
import { counted, fail, located, quote } from "../../src/errors.js";
import type { Field } from "../../src/field.js";
import { type Batches, mapBatches } from "../../src/kernels/read-rows.js";
import type { Extent, Level, Scale } from "../../src/levels.js";
import { NO_EXTENT, scalesExtra } from "../../src/levels.js";
import { checkLimit } from "../../src/limits.js";
import { type Document, parseDocument, type Scan } from "./document.js";
import { planFields } from "./fields.js";
import { E57Pages, sizeAt } from "./pages.js";
import { pointsOf } from "./points.js";
import { readRecords } from "./records.js";

const HEADER = { bytes: 48, majorAt: 8, lengthAt: 16, xmlOffsetAt: 24, xmlLengthAt: 32, pageSizeAt: 40 };
const LARGEST_BATCH = 1 << 22;
// Real points take at most some tens of times their packed size.
const USUAL_EXPANSION = 100;

/** Reads the XML section, and then every scan in turn as batches of one cloud. */
export function* openE57(feed: Feed, options: ReaderOptions): Reading<OpenedCloud> {
  const { pages, xml } = yield* readHeader(feed, options);
  const document = parseDocument(xml, options.onWarning);
  const { scans } = document;
  const plan = planFields(scans, options);
  const { pointStep } = plan.layout;
  const width = countPoints(scans, pages, pointStep, options);
  const header = { ...headerOf(plan.layout, { width, height: 1 }), ...metadataIn(document, plan.layout.fields) };
  const most = Math.ceil(Math.min(options.batchBytes ?? LARGEST_BATCH, LARGEST_BATCH) / pointStep);

  let hasWarned = false;
  function onDirectionLost(): void {
    const message = "points with a direction but no range (cartesianInvalidState 1) are read as NaN";
    if (!hasWarned) options.onWarning?.({ code: "ignored", message });
    hasWarned = true;
  }
  function* body(): Batches<Cloud> {
    for (const scan of scans) {
      try {
        yield* mapBatches(readRecords(pages, scan, most), (records) =>
          rowOf(header, records.count, pointsOf(records, scan, plan, onDirectionLost).data),
        );
      } catch (error) {
        throw located(error, `scan ${scan.index}`);
      }
    }
  }
  return { header, encoding: "binary", body: body() };
}

function* readHeader(feed: Feed, { limits }: ReaderOptions): Reading<{ pages: E57Pages; xml: string }> {
  yield* feed.fill(HEADER.bytes);
  const head = feed.bytes;
  if (head.length < HEADER.bytes) fail("truncated", `the file has ${head.length} bytes, fewer than an E57 header`);
  if (!hasMagic(head, "ASTM-E57")) fail("bad-header", 'this is no E57 file: it does not start with "ASTM-E57"');
  const [length, pageSize] = [sizeAt(head, HEADER.lengthAt), sizeAt(head, HEADER.pageSizeAt)];
  if (length > feed.size) fail("truncated", `the file is cut short: it has ${feed.size} of its ${length} bytes`);
  if (pageSize < HEADER.bytes + 4) fail("bad-header", `the page size is ${pageSize}, too small for the header`);
  const pages = new E57Pages(feed, pageSize);
  yield* pages.read(0, HEADER.bytes, "the first page");
  const major = dataViewOf(head).getUint32(HEADER.majorAt, true);
  if (major > 1) fail("unsupported", `the file is E57 version ${major}; version 1 can be read`);
  const xmlLength = sizeAt(head, HEADER.xmlLengthAt);
  checkLimit("maxHeaderBytes", xmlLength, "the size of the XML section", limits);
  const xml = yield* pages.read(pages.logical(sizeAt(head, HEADER.xmlOffsetAt)), xmlLength, "the XML section");
  return { pages, xml: decodeDocument(xml) };
}

function countPoints(scans: readonly Scan[], pages: E57Pages, pointStep: number, { limits }: ReaderOptions): number {
  let [points, bits] = [0, 0];
  for (const { count, members } of scans) {
    points += count;
    for (const member of members) bits += count * member.bits;
  }
  if (bits > 8 * pages.size) {
    fail(
      "truncated",
      `the scans declare ${points} points in ${Math.ceil(bits / 8)} bytes, but the file holds ${pages.size}`,
    );
  }
  // Members of no bits let a small file declare any number of points.
  if (points * pointStep > USUAL_EXPANSION * pages.size) {
    checkLimit("maxDecompressedBytes", points * pointStep, "the size of the unpacked points", limits);
  }
  return points;
}

function metadataIn({ scans, images, hasCoordinateSystem }: Document, fields: readonly Field[]): CloudMetadata {
  const texts = [...new Set(scans.flatMap((scan) => scan.texts))];
  const unread = {
    images: images > 0 && `the E57 file's ${counted(images, "image")}`,
    coordinateSystem: hasCoordinateSystem && "the E57 file's coordinate system",
    poses: scans.length > 1 && scans.some((scan) => scan.pose) && `the viewpoints of ${scans.length} E57 scans`,
    texts: texts.length > 0 && `the E57 points' text (${texts.map(quote).join(", ")})`,
  };
  const extras = Object.entries(unread).flatMap(([key, description]): Extra[] =>
    description ? [{ format: "e57", key, description, followsPoints: false, info: {}, data: new Uint8Array(0) }] : [],
  );
  const isWide = (name: string): boolean => fields.some((f) => f.name === name && f.datatype !== Datatype.UINT8);
  const colour = isWide("red") ? scaleOf(scans, "colour", "colorRed") : undefined;
  const intensity = isWide("intensity") ? scaleOf(scans, "intensity", "intensity") : undefined;
  if (colour || intensity) extras.push(scalesExtra("e57", { colour, intensity }));
  const viewpoint = scans.length === 1 ? scans[0].pose : undefined;
  const comments = scans.filter((scan) => scan.name).map((scan) => `scan ${scan.index}: ${scan.name}`);
  return metadataOf({
    ...(viewpoint && { viewpoint, isPlaced: true }),
    comments: comments.length > 0 ? comments : undefined,
    extras: extras.length > 0 ? extras : undefined,
  });
}

/** Each scan's limits, or else the range that it declares for a member of up to 16 bits. */
function scaleOf(scans: readonly Scan[], level: Level, name: string): Scale | undefined {
  const extents = scans.map(({ limits, members }): Extent | undefined => {
    const member = members.find((each) => each.name === name);
    if (!member) return NO_EXTENT;
    const { range, scaling, bits } = member;
    return (
      limits[level] ?? (range && !scaling && bits > 0 && bits <= 16 ? [Number(range[0]), Number(range[1])] : undefined)
    );
  });
  return extents.every((extent) => extent !== undefined) ? extents : undefined;
}
