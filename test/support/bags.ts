import { encodePointCloud2, fromColumns } from "../../index.js";

// Bags built record by record, sharing no code with the reader, so that a test decides every chunk's contents.

const u32 = (value) => Buffer.from(Uint32Array.of(value).buffer);
const u64 = (value) => Buffer.from(BigUint64Array.of(BigInt(value)).buffer);
const time = (ns) => Buffer.concat([u32(Number(ns / 10n ** 9n)), u32(Number(ns % 10n ** 9n))]);
const sized = (bytes) => Buffer.concat([u32(bytes.length), bytes]);
const pairs = (fields) =>
  Buffer.concat(Object.entries(fields).map(([k, v]) => sized(Buffer.concat([Buffer.from(`${k}=`), Buffer.from(v)]))));
const record = (op, fields, data) => Buffer.concat([sized(pairs({ op: [op], ...fields })), sized(Buffer.from(data))]);

export const CLOUD_TYPE = "sensor_msgs/PointCloud2";

/**
 * `connections` is a list of `{ topic, type }`; `chunks` a list of lists of `{ conn, time, data }`.
 * With `killed`, there is no index and the last chunk's sizes are zero.
 */
export function buildBag(
  connections,
  chunks,
  { compression = "none", compress = (bytes) => bytes, killed = false, version = "#ROSBAG V2.0\n" } = {},
) {
  const declare = (id) => {
    const { topic, type = CLOUD_TYPE } = connections[id];
    return record(7, { conn: u32(id), topic }, pairs({ topic, type, md5sum: "*", message_definition: "" }));
  };
  const head = (index) =>
    Buffer.concat([
      Buffer.from(version),
      record(
        3,
        { index_pos: u64(index), conn_count: u32(connections.length), chunk_count: u32(chunks.length) },
        " ".repeat(20),
      ),
    ]);
  const [body, infos, declared] = [[], [], new Set()];
  let position = head(0).length;
  for (const messages of chunks) {
    const records = Buffer.concat(
      messages.flatMap(({ conn, time: ns, data }) => {
        const first = declared.has(conn) ? [] : [declare(conn)];
        declared.add(conn);
        return [...first, record(2, { conn: u32(conn), time: time(ns) }, data)];
      }),
    );
    const chunk =
      killed && messages === chunks.at(-1)
        ? Buffer.concat([record(5, { compression, size: u32(0) }, []), compress(records)])
        : record(5, { compression, size: u32(records.length) }, compress(records));
    const times = messages.map((message) => message.time).sort((a, b) => Number(a - b));
    const used = [...new Set(messages.map((message) => message.conn))];
    const counts = used.flatMap((conn) => [u32(conn), u32(messages.filter((m) => m.conn === conn).length)]);
    const range = { start_time: time(times[0] ?? 0n), end_time: time(times.at(-1) ?? 0n) };
    infos.push(
      record(6, { ver: u32(1), chunk_pos: u64(position), ...range, count: u32(used.length) }, Buffer.concat(counts)),
    );
    body.push(chunk);
    position += chunk.length;
  }
  const index = killed ? [] : [...connections.map((_, id) => declare(id)), ...infos];
  return new Uint8Array(Buffer.concat([head(killed ? 0 : position), ...body, ...index]));
}

/** A cloud whose x are these values. */
export function cloudOf(xs, metadata = {}) {
  const x = Float32Array.from(xs);
  return fromColumns(
    { x, y: x.map((v) => v + 1), z: x.map((v) => -v), ring: Uint16Array.from(xs, (_, i) => i) },
    metadata,
  );
}

/** A bag with a chunk for each cloud, logged a second apart. */
export function bagOfClouds(clouds, topic = "/points") {
  const chunks = clouds.map((cloud, i) => [
    { conn: 0, time: BigInt(i + 1) * 10n ** 9n, data: encodePointCloud2(cloud, { wire: "ros1" }) },
  ]);
  return buildBag([{ topic }], chunks);
}
