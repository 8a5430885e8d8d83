import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ros2humble } from "@foxglove/rosmsg-msgs-common";
import { MessageReader } from "@foxglove/rosmsg2-serialization";
import { afterAll, expect, test } from "vitest";
import { decodePcd, decodePointCloud2, openRecording, readCloud } from "../../node.js";
import { contentOf } from "../support/clouds.js";
import { pointfield, python, run, scratch, testWith, testWithPython, toArray } from "../support/tools.js";

const folder = mkdtempSync(join(tmpdir(), "pointfield-test-"));
afterAll(() => rmSync(folder, { recursive: true }));
pointfield("conformance", "--write-vectors", folder);
const json = (path) => JSON.parse(readFileSync(join(folder, path), "utf8"));
const all = json("index.json").vectors.map((path) => ({ name: path.slice(0, -5), ...json(path) }));
const named = (pattern) => all.filter(({ name }) => pattern.test(name));
const fileOf = ({ path }) => join(folder, path);

const bitsOf = ({ width, height, fields }) => ({
  width,
  height,
  fields: fields.map(({ name, count, bits }) => ({ name, count, bits })),
});
const found = (cloud) => bitsOf(contentOf(cloud));

test("a format has every vector that it can hold without notes", () => {
  const namesIn = (prefix) => named(new RegExp(`^${prefix}/`)).map(({ name }) => name.slice(prefix.length + 1));
  const lacking = (prefix, other) =>
    namesIn(other)
      .filter((name) => !namesIn(prefix).includes(name))
      .sort();
  const layouts = [
    ...["header", "non-ascii-frame", "gaps", "unsorted", "unaligned", "row-padded", "big-endian"],
    ...["driver-pcl", "driver-velodyne-old", "driver-ouster", "spelling-trailing-padding"],
  ].sort();
  expect(lacking("pcd/binary", "pointcloud2/cdr")).toEqual(["bool", ...layouts].sort());
  expect(lacking("pcd/binary_compressed", "pcd/binary")).toEqual(["spelling-padding-columns"]);
  expect(lacking("pcd/ascii", "pcd/binary")).toEqual([
    "nan-payload",
    "spelling-padding-columns",
    "spelling-trailing-zeros",
  ]);
  const notInPly = ["organized", "int64", "uint64", "bool", "array", "array-first", "tall", "long-array"];
  expect(lacking("ply/binary", "pointcloud2/cdr")).toEqual([...notInPly, ...layouts].sort());
  expect(lacking("ply/binary_big_endian", "ply/binary")).toEqual([]);
  expect(lacking("ply/ascii", "ply/binary")).toEqual(["nan-payload"]);
  expect(named(/^(pcd|ply)\/.*refuse/)).toHaveLength(12);
});

test("JSON spells out what its numbers cannot hold", () => {
  const first = (name, field) => json(`pcd/binary/${name}.json`).cloud.fields[field];
  expect(first("negative-zero", 0).values).toEqual(["1", "-0", "0", "2"]);
  expect(first("nan-payload", 0).bits).toEqual(["7fc01234", "7f800001", "ffc00000", "3f800000"]);
  expect(first("uint64", 3).values[3]).toBe("18446744073709551615");
});

test("we read every vector, and refuse those that say so", async () => {
  for (const vector of all) {
    const { format, encoding, messages, refuse, name } = vector;
    if (messages) {
      const recording = await openRecording(fileOf(vector));
      for (const { topic, cloud } of messages)
        expect(found(await recording.cloud({ topic })), name).toEqual(bitsOf(cloud));
      expect(await toArray(recording.messages())).toHaveLength(messages.length);
      continue;
    }
    const read = async () =>
      format === "pointcloud2"
        ? decodePointCloud2(readFileSync(fileOf(vector)), { wire: encoding === "ros1" ? "ros1" : "cdr" })
        : readCloud(fileOf(vector));
    if (refuse) await expect(read(), name).rejects.toMatchObject({ name: "PointfieldError" });
    else expect(found(await read()), name).toEqual(bitsOf(vector.cloud));
  }
});

test("Foxglove confirms the CDR messages", () => {
  const types = ["sensor_msgs/PointCloud2", "std_msgs/Header", "sensor_msgs/PointField"];
  const reader = new MessageReader(types.map((type) => ros2humble[type]));
  const vectors = named(/^pointcloud2\/cdr.*\/(?!refuse)/);
  expect(vectors.length).toBeGreaterThan(60);
  for (const vector of vectors) {
    const { header, point_step, row_step, is_bigendian, ...rest } = reader.readMessage(readFileSync(fileOf(vector)));
    const cloud = { ...rest, pointStep: point_step, rowStep: row_step, isBigEndian: is_bigendian };
    expect([header.frame_id, found(cloud)], vector.name).toEqual([vector.cloud.frameId, bitsOf(vector.cloud)]);
  }
});

testWith("pcl-tools", ["which", "pcl_ply2pcd"])(
  "PCL confirms the compressed PCD files, and the spellings of data",
  () => {
    const out = scratch()("out.pcd");
    const vectors = named(
      /^pcd\/binary_compressed\/(?!refuse|spelling)|^pcd\/.*spelling-(padding|trailing|far|long-ref|expon|spaced|no-final|crlf-rows)/,
    );
    expect(vectors.length).toBeGreaterThan(40);
    for (const vector of vectors) {
      run("pcl_convert_pcd_ascii_binary", [fileOf(vector), out, "1"]);
      expect(found(decodePcd(readFileSync(out))), vector.name).toEqual(bitsOf(vector.cloud));
    }
  },
);

// Each script prints the vectors that it confirmed, and fails on any other.
const PRELUDE = `
import json, sys, numpy as np
vectors = [json.load(open(f"{sys.argv[1]}/{name}.json")) for name in sys.argv[2:]]
path = lambda vector: f"{sys.argv[1]}/{vector['path']}"
def confirm(field, values):
    values = np.ascontiguousarray(values).ravel()
    bits = values.view(values.dtype.str[0] + f"u{values.itemsize}")
    assert [int(b) for b in bits] == [int(b, 16) for b in field["bits"]], (vector["path"], field, values)
def parse(words, dtype):
    return np.array([(float if np.dtype(dtype).kind == "f" else int)(word) for word in words], dtype)
`;
function confirmIn(pattern, least, body) {
  const names = named(pattern).map(({ name }) => name);
  const script = `${PRELUDE}\nfor done, vector in enumerate(vectors, 1):${body}\nprint(done)`;
  expect(python(script, folder, ...names)).toBeGreaterThanOrEqual(least);
}

testWithPython("numpy")("NumPy confirms the uncompressed PCD and PLY files, and the decimal values", () => {
  confirmIn(
    /^(pcd|ply)\/(ascii|binary|binary_big_endian)\/(?!refuse|spelling)/,
    110,
    String.raw`
    head, _, body = open(path(vector), "rb").read().partition(b"end_header\n" if vector["format"] == "ply" else b"DATA %s\n" % vector["encoding"].encode())
    lines = [line.split() for line in head.decode().splitlines()]
    if vector["format"] == "pcd":
        h = {line[0]: line[1:] for line in lines}
        columns = [(n, t.lower() + s, (int(c),)) for n, t, s, c in zip(h["FIELDS"], h["TYPE"], h["SIZE"], h["COUNT"])]
    else:
        codes = dict(zip("char uchar short ushort int uint float double".split(), "i1 u1 i2 u2 i4 u4 f4 f8".split()))
        order = ">" if "big" in lines[1][1] else "<"
        columns = [(line[2], order + codes[line[1]], (1,)) for line in lines if line[0] == "property"]
    rows, at = [line.split() for line in body.splitlines()], 0
    for field, (name, dtype, (count,)) in zip(vector["cloud"]["fields"], columns, strict=True):
        assert (name, count) == (field["name"], field["count"])
        assert name == "rgb" or np.dtype(dtype).name == field["type"]
        if vector["encoding"] == "ascii": confirm(field, parse([w for row in rows for w in row[at:at + count]], dtype))
        else: confirm(field, np.frombuffer(body, columns)[name])
        if "nan-payload" not in vector["features"]: confirm(field, parse(field["values"], field["type"]))
        at += count`,
  );
});

// Open3D refuses a PLY file with no points or an infinite value.
testWithPython("open3d")("Open3D confirms the coordinates of the PLY files", () => {
  confirmIn(
    /^ply\/.*\/(?!refuse|spelling-(?!vertex-lists|elements)|empty|infinity)/,
    50,
    `
    import open3d as o3d
    positions = o3d.t.io.read_point_cloud(path(vector)).point["positions"].numpy()
    for field in vector["cloud"]["fields"]:
        if field["name"] in "xyz":
            np.testing.assert_array_equal(positions[:, "xyz".index(field["name"])], parse(field["values"], field["type"]))`,
  );
});

testWithPython("rosbag")("rosbag and sensor_msgs confirm the bags and ROS 1 messages", () => {
  confirmIn(
    /^bag\/|^pointcloud2\/ros1\/(?!refuse)/,
    35,
    `
    import rosbag
    from sensor_msgs.msg import PointCloud2
    spell = lambda time: f"{time.secs}.{time.nsecs:09}"
    if "messages" in vector:
        read = list(rosbag.Bag(path(vector)).read_messages())
        assert [(m.topic, spell(m.timestamp)) for m in read] == [(m["topic"], m["logTime"]) for m in vector["messages"]]
        pairs = [(m.message, e["cloud"]) for m, e in zip(read, vector["messages"])]
    else:
        pairs = [(PointCloud2().deserialize(open(path(vector), "rb").read()), vector["cloud"])]
    for m, cloud in pairs:
        assert (m.width, m.height, m.header.frame_id, spell(m.header.stamp)) == tuple(cloud[k] for k in ["width", "height", "frameId", "stamp"])
        for f, field in zip(m.fields, cloud["fields"], strict=True):
            assert f.name == field["name"]
            dtype = np.dtype((">" if m.is_bigendian else "<") + "i1 u1 i2 u2 i4 u4 f4 f8 i8 u8 u1".split()[f.datatype - 1])
            if m.width: confirm(field, np.ndarray((m.height, m.width, f.count), dtype, m.data, f.offset, (m.row_step, m.point_step, dtype.itemsize)))`,
  );
});
