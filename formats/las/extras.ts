import { decodeText } from "../../src/bytes/text.js";
import type { CloudHeader, Extra } from "../../src/cloud.js";
import { counted, quote } from "../../src/errors.js";
import { isExtraBytesRecord } from "./extra-bytes.js";
import { AT, type LasHeader } from "./header.js";
import { isNotesRecord } from "./names.js";
import { payloadOf, type Vlr } from "./vlr.js";

/** What a cloud remembers of the LAS or LAZ file that it came from. */
export type LasOrigin = Pick<LasHeader, "block" | "format" | "recordLength" | "grid" | "records" | "gap">;

/** A record, and its place among all of the file's. */
type Numbered = [number, Vlr];

const STANDARD_TIME_FLAG = 1;
const [WKT, GEOTIFF_TEXT] = [2112, 34737];

// These describe where compressed points lie, and would be wrong in any other file.
function isIndex({ user, id }: Vlr): boolean {
  return user === "laszip encoded" || user === "copc" || (user === "LAStools" && id === 30);
}

function isCoordinateSystem({ user, id }: Vlr): boolean {
  return user === "LASF_Projection" || (user === "liblas" && id === WKT);
}

function extra(key: string, info: unknown, description?: string): Extra {
  return { format: "las", key, description, followsPoints: false, info, data: new Uint8Array(0) };
}

// The words tell one system from another, which is how a merge sees that its parts differ.
function describeSystem(records: readonly Numbered[]): string {
  let sum = 0;
  for (const [, record] of records) for (const byte of payloadOf(record)) sum = (Math.imul(sum, 31) + byte) >>> 0;
  const texts = records
    .filter(([, { id }]) => id === WKT || id === GEOTIFF_TEXT)
    .map(([, record]) => decodeText(payloadOf(record)));
  const name = texts.map((text) => /"([^"]+)"|^([^|\0"]+)\|/.exec(text)).find((match) => match !== null);
  return `the coordinate system ${name ? `${quote(name[1] ?? name[2])} ` : ""}(checksum ${sum.toString(16)})`;
}

/** The extras that let a LAS file be written again. */
export function extrasOf({ block, format, recordLength, grid, records, gap }: LasHeader): Extra[] {
  const kept = [...records.entries()].filter(([, record]) => !isIndex(record));
  const system = kept.filter(([, record]) => isCoordinateSystem(record));
  const layout = kept.filter(([, record]) => isExtraBytesRecord(record) || isNotesRecord(record));
  const others = kept.filter((numbered) => !system.includes(numbered) && !layout.includes(numbered));
  const words = block[AT.encoding] & STANDARD_TIME_FLAG ? "adjusted standard GPS time" : "seconds of the GPS week";
  const users = quote([...new Set(others.map(([, record]) => record.user))].join(", "));
  const described = `${counted(others.length, "variable-length record")} of ${users}`;
  return [
    {
      ...extra("las header", { block, format, recordLength, grid, gap, records: layout }),
      convention: { field: "gps_time", words },
    },
    ...(system.length > 0 ? [extra("las system", { records: system }, describeSystem(system))] : []),
    ...(others.length > 0 ? [extra("las records", { records: others }, described)] : []),
  ];
}

/** The file that a cloud came from, with the records that it still has. */
export function originOf({ extras = [] }: CloudHeader): LasOrigin | undefined {
  const own = extras.filter(({ format }) => format === "las");
  const header = own.find(({ key }) => key === "las header");
  const numbered = own.flatMap(({ info }) => (info as { records: Numbered[] }).records).sort(([a], [b]) => a - b);
  return header && { ...(header.info as LasOrigin), records: numbered.map(([, record]) => record) };
}
