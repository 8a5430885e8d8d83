import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname } from "node:path";
import { McapWriter, TempBuffer } from "@mcap/core";
import { expect, test } from "vitest";
import * as portable from "../../../../index.js";
import { convert, openRecording, writeRecording } from "../../../../node.js";
import { pointfield, python, refusal, scratch, testWithPython, toArray } from "../../../support/tools.js";

const JOINT = `\n${"=".repeat(80)}\nMSG: `;
const STATUS = "# The state.\nuint8 OK=1\nstd_msgs/Header header\nWheel[] wheels\nother/Id id\n";
const WHOLE = `${STATUS}${JOINT}my_msgs/Wheel\nfloat32 speed${JOINT}other/Id\nint64 value`;
const WORKSPACE = {
  "src/my-clone/package.xml": "<package><!-- <name>old</name> -->\n<name> my_msgs </name></package>",
  "src/my-clone/msg/Status.msg": STATUS,
  "src/my-clone/msg/parts/Wheel.msg": "\ufefffloat32 speed\r\n",
  "src/other/msg/Id.msg": "int64 value",
  "src/unrelated/msg/Wheel.msg": "string name",
};
const BODY = { wheels: [{ speed: 1.5 }], id: { value: 7n } };
const HEADERS = {
  ros1: { seq: 0, stamp: { sec: 1, nsec: 2 }, frame_id: "a" },
  ros2: { stamp: { sec: 1, nanosec: 2 }, frame_id: "a" },
};

function tree(folder, files) {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(`${folder}/${path}`), { recursive: true });
    writeFileSync(`${folder}/${path}`, text);
  }
  return folder;
}

/** A recording of one message that was written by `definition`, and stores only `stored`. */
async function record(
  at,
  profile,
  { type = "my_msgs/Status", definition = WHOLE, message = { header: HEADERS[profile], ...BODY }, stored } = {},
) {
  await writeRecording(at("whole.mcap"), [{ topic: "/a", type, definition, message, logTime: 1n }], { profile });
  const [raw] = await toArray((await openRecording(at("whole.mcap"))).rawMessages());
  const kept = stored && { encoding: `${profile}msg`, data: new TextEncoder().encode(stored) };
  const buffer = new TempBuffer();
  const writer = new McapWriter({ writable: buffer });
  await writer.start({ profile, library: "test" });
  const schemaId = await writer.registerSchema({
    name: raw.channel.type,
    encoding: "",
    data: new Uint8Array(),
    ...kept,
  });
  const metadata = new Map(Object.entries(raw.channel.metadata));
  const channelId = await writer.registerChannel({
    schemaId,
    topic: "/a",
    messageEncoding: raw.channel.encoding,
    metadata,
  });
  await writer.addMessage({ channelId, sequence: 0, logTime: 1n, publishTime: 1n, data: raw.data });
  await writer.end();
  writeFileSync(at("a.mcap"), buffer.get());
  return at("a.mcap");
}

async function read(input, msgPath, open = openRecording) {
  const warnings = [];
  const recording = await open(input, { msgPath, onWarning: ({ message }) => warnings.push(message) });
  const message = await toArray(recording.messages({ topic: "/a" })).then(
    ([first]) => first.message,
    (error) => error.code,
  );
  return { message, warnings };
}
const DECODED = { message: expect.objectContaining(BODY), warnings: [] };

test.each(["ros1", "ros2"])("a workspace defines a topic, and a conversion stores that, in %s", async (profile) => {
  const at = scratch();
  const [input, msgPath] = [await record(at, profile), tree(at("ws"), WORKSPACE)];
  expect((await read(input)).message).toBe("unsupported");
  expect(await read(input, msgPath)).toEqual(DECODED);
  for (const [output, options] of [["b.mcap"], ["b.bag"], ["b/", { to: "rosbag2" }]]) {
    await convert(input, at(output), { ...options, msgPath });
    expect(await read(at(output))).toEqual(DECODED);
  }
});

testWithPython("rosbag")("rosbag decodes the stored definition", async () => {
  const at = scratch();
  await convert(await record(at, "ros1"), at("b.bag"), { msgPath: tree(at("ws"), WORKSPACE), strict: true });
  const script = `
import json, sys, rosbag
bag = rosbag.Bag(sys.argv[1])
[(_, m, _)] = bag.read_messages()
print(json.dumps([m.wheels[0].speed, m.id.value, m.OK, m._md5sum == next(bag._get_connections()).md5sum]))`;
  expect(python(script, at("b.bag"))).toEqual([1.5, 7, 1, true]);
});

test("every command takes the flag, repeated or as a list", { tags: "slow" }, async () => {
  const at = scratch();
  const input = await record(at, "ros2");
  const ws = tree(at("ws"), WORKSPACE);
  const [mine, other] = [`${ws}/src/my-clone/msg`, `${ws}/src/other`];
  const flags = ["--msg-path", mine, "--msg-path", other];
  expect(pointfield("echo", input).stderr).toMatch(/name a folder that has it with --msg-path/);
  for (const [words, output] of [
    [["echo", input, "--msg-path", `${mine}${delimiter}${other}`], /"id":\{"value":"7"\}/],
    [["check", input, "--strict", ...flags], /0 warnings/],
    [["info", input, ...flags], /my_msgs\/msg\/Status/],
    [["types", input, ...flags], /interface other_Id/],
    [["types", `${tree(at("top"), { "Top.msg": "my_msgs/Status s" })}/Top.msg`, ...flags], /other_Id/],
    [["convert", input, "-", "--to", "csv", ...flags], /id\.value\n.*,7\n$/],
  ]) {
    expect(pointfield(...words)).toMatchObject({ status: 0, stderr: "", stdout: expect.stringMatching(output) });
  }
  for (const command of ["diff", "segment", "view"]) expect(pointfield(command, "--help").stdout).toMatch(/--msg-path/);
});

test("an install tree of links gives IDL with its includes", async () => {
  const at = scratch();
  tree(at("build"), {
    "my_msgs/msg/Status.idl": `#include "other/msg/Id.idl"
      #include "std_msgs/msg/Header.idl"
      module my_msgs { module msg {
        struct Status { std_msgs::msg::Header header; sequence<my_msgs::msg::Wheel, other::MOST> wheels; other::msg::Id id; };
      }; };`,
    "my_msgs/msg/Wheel.idl": "module my_msgs { module msg { struct Wheel { float speed; }; }; };",
    "my_msgs/srv/Wheel.idl": "module my_msgs { module srv { struct Wheel_Request { long a; }; }; };",
    "other/msg/Id.idl": "module other { const long MOST = 4; module msg { struct Id { int64 value; }; }; };",
  });
  mkdirSync(at("install"));
  symlinkSync(at("build"), at("install/share"));
  symlinkSync(at("install"), at("install/loop"));
  symlinkSync(at("gone"), at("install/Dangling.msg"));
  expect(await read(await record(at, "ros2"), at("install"))).toEqual(DECODED);
});

test("a folder picker's files serve anywhere, and only those that are needed are read", async () => {
  const at = scratch();
  const bytes = readFileSync(await record(at, "ros2"));
  const picked = Object.entries(WORKSPACE).map(([path, text]) =>
    Object.assign(new File([text], path.split("/").at(-1)), { webkitRelativePath: path }),
  );
  const unread = { name: "src/other/msg/Unused.msg", size: 1, read: () => expect.unreachable() };
  expect(await read(bytes, { files: [...picked, unread] }, portable.openRecording)).toEqual(DECODED);
  await expect(portable.openRecording(bytes, { msgPath: "ws" })).rejects.toThrow(refusal("bad-argument", /\/node/));
});

test("the recording's own types come first, and the folder adds what they lack", async () => {
  const at = scratch();
  const ws = tree(at("ws"), { ...WORKSPACE, "src/my-clone/msg/Status.msg": "int8 newer" });
  expect(await read(await record(at, "ros2", { stored: STATUS }), ws)).toEqual(DECODED);
  const wrong = tree(at("wrong"), { "other/msg/Id.msg": "int8 value" });
  expect(await read(at("whole.mcap"), wrong)).toEqual(DECODED);
});

test("of two versions, ROS 1's sum picks one, and ROS 2 takes the first and warns within a folder", async () => {
  const at = scratch();
  const stale = { "old/my_msgs/msg/Status.msg": "int8 older" };
  const both = tree(at("both"), { ...WORKSPACE, ...stale });
  const [ws, old] = [tree(at("ws"), WORKSPACE), tree(at("old"), stale)];
  expect(await read(await record(at, "ros1"), both)).toEqual(DECODED);
  expect(await read(at("a.mcap"), old)).toEqual({
    message: "unsupported",
    warnings: [expect.stringMatching(/Status.msg has the MD5 sum \w+, not the recording's/)],
  });
  expect(await read(await record(at, "ros2"), [ws, old])).toEqual(DECODED);
  expect((await read(at("a.mcap"), both)).warnings).toEqual([expect.stringMatching(/old.*and not .*src.*differs/)]);
});

test("the other ROS's standard types are passed over, and a changed one is taken", async () => {
  const at = scratch();
  const ws = tree(at("ws"), {
    ...WORKSPACE,
    "std_msgs/msg/Header.msg": "uint32 seq\ntime stamp\nstring frame_id",
    "std_msgs/msg/Float32.msg": "float64 data",
  });
  expect(await read(await record(at, "ros2"), ws)).toEqual(DECODED);
  const fork = { type: "std_msgs/Float32", definition: "float64 data", message: { data: 0.1 } };
  expect((await read(await record(at, "ros2", fork), ws)).message).toEqual({ data: 0.1 });
});

test("a service's events come from its .srv file", async () => {
  const at = scratch();
  const definition = "int8 a\n---\nint8 sum";
  const info = { event_type: 0, stamp: { sec: 0, nanosec: 0 }, client_gid: new Uint8Array(16), sequence_number: 1n };
  const message = { info, request: [{ a: 3 }], response: [] };
  const input = await record(at, "ros2", { type: "my/srv/Add_Event", definition, message });
  expect(await read(input, tree(at("ws"), { "my/srv/Add.srv": definition }))).toEqual({ message, warnings: [] });
});

test.for([
  [{ "my_msgs/msg/Status.msg": "int8 a\nwhat?" }, /Status.msg: line 2 of the definition/],
  [{ "my_msgs/msg/Status.msg": STATUS }, /my_msgs\/Status.wheels is of type "Wheel"/],
  [{ "defs/Status.msg": STATUS }, /Status.msg does not lie in the package my_msgs/],
  [{ "notes.txt": "" }, /has no .msg or .idl file/],
])("a folder that cannot serve gets a warning that says why: %#", async ([files, warning]) => {
  const at = scratch();
  expect(await read(await record(at, "ros2"), tree(at("ws"), files))).toEqual({
    message: "unsupported",
    warnings: [expect.stringMatching(warning)],
  });
});

test("a path that is no folder is an error", async () => {
  const at = scratch();
  const input = await record(at, "ros2");
  await expect(read(input, at("none"))).rejects.toThrow(refusal("not-found", /none/));
  await expect(read(input, input)).rejects.toThrow(refusal("bad-argument", /takes folders/));
});

test("info tells the same compression with it as without", async () => {
  const at = scratch();
  await convert(await record(at, "ros2"), at("packed.mcap"), { compression: "lz4" });
  const { stdout } = pointfield("info", at("packed.mcap"), "--json", "--msg-path", tree(at("ws"), WORKSPACE));
  expect(JSON.parse(stdout).compressions).toEqual(["lz4"]);
});
