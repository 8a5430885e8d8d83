import { messageEncoder } from "../../dist/src/ros/messages/encode.js";

const RULE = "=".repeat(80);
const TWIN = `${RULE}\nMSG: a/Inner\nint16[2] pair\nstring name\n`;
const INNER = `${TWIN}Nothing[2] none\n${RULE}\nMSG: a/Nothing\n`;
const COMMON = "int8 LOW=-1\nstring WORD=a # b\nfloat64[3] v # note\nInner[] list\nInner[2] two\nuint8[] raw\n";
const IDL = `module a { module msg {
  typedef short short__2[2];
  module Thing_Constants { const int8 LOW = -1; };
  struct Inner { short__2 pair; string<9> name; };
  struct Thing { @default (value=3) double v[3]; sequence<a::msg::Inner, 4> list; sequence<uint8> raw; };
}; };`;

const inner = { pair: [4, 5], name: "six", none: [{}, {}] };
const common = { v: [1, 2, 3], list: [inner], two: [inner, inner], raw: [7, 8] };
const THINGS = [
  {
    profile: "ros1",
    type: "a/Thing",
    text: `Header header\n${COMMON}duration d\nstring[] words\n${INNER}`,
    rest: { header: { seq: 1, stamp: { sec: 2, nsec: 3 }, frame_id: "map" }, d: { sec: -1, nsec: 2 } },
  },
  {
    profile: "ros2",
    type: "a/msg/Thing",
    text: `std_msgs/Header header\n${COMMON}wstring w\nstring<=5[<=2] words ["a"]\n${INNER}`,
    rest: { header: { stamp: { sec: 2, nanosec: 3 }, frame_id: "map" }, w: "wide" },
  },
];

/** A channel and one of its messages: for ROS 1, ROS 2, IDL and JSON. */
export async function sampleMessages() {
  const samples = [];
  for (const { profile, type, text, rest } of THINGS) {
    const { channel, encode } = await messageEncoder("/thing", type, text, profile);
    samples.push({ channel, data: encode({ ...common, ...rest, words: ["one"] }) });
  }
  const twin = await messageEncoder("/idl", "a/msg/Thing", `float64[3] v\nInner[] list\nuint8[] raw\n${TWIN}`, "ros2");
  samples.push({
    channel: { ...twin.channel, definition: { encoding: "ros2idl", data: new TextEncoder().encode(IDL) } },
    data: twin.encode({ v: [1, 2, 3], list: [{ pair: [4, 5], name: "six" }], raw: [7, 8] }),
  });
  const json = { topic: "/json", type: "Thing", encoding: "json", metadata: {} };
  return [...samples, { channel: json, data: new TextEncoder().encode('{"a":[1,2.5,{"b":"c"}],"d":12}') }];
}
