import { execFile } from "node:child_process";
import { once } from "node:events";
import { promisify } from "node:util";
import { parse, stringify } from "@foxglove/rosmsg";
import { ros1, ros2humble } from "@foxglove/rosmsg-msgs-common";
import { MessageWriter as Ros1Writer } from "@foxglove/rosmsg-serialization";
import { MessageWriter as CdrWriter } from "@foxglove/rosmsg2-serialization";
import { FoxgloveServer } from "@foxglove/ws-protocol";
import { expect, onTestFinished, test } from "vitest";
import { WebSocketServer } from "ws";
import { ROOT } from "../support/tools.js";

const QUARTER_TURN = { x: 0, y: 0, z: Math.SQRT1_2, w: Math.SQRT1_2 };
const NO_TURN = { x: 0, y: 0, z: 0, w: 1 };
const TYPES = { "/points": "sensor_msgs/PointCloud2", "/tf": "tf2_msgs/TFMessage", "/tf_static": "tf2_msgs/TFMessage" };

/** A robot drives along x at 10 m/s, with a lidar that looks left from 2 m up. Each cloud precedes its transform. */
function drive(timeOf, bytesOf) {
  const header = (frame_id, sec) => ({ seq: 0, stamp: timeOf(sec), frame_id });
  const tf = (parent, child_frame_id, sec, translation, rotation) => ({
    transforms: [{ header: header(parent, sec), child_frame_id, transform: { translation, rotation } }],
  });
  const base = (sec) => ["/tf", tf("map", "base", sec, { x: 10 * (sec - 100), y: 0, z: 0 }, NO_TURN)];
  const cloud = (sec) => [
    "/points",
    {
      ...{ header: header("lidar", sec), height: 1, width: 3, point_step: 16, row_step: 48 },
      ...{ is_bigendian: false, is_dense: false },
      fields: ["intensity", "x", "y", "z"].map((name, i) => ({ name, offset: 4 * i, datatype: 7, count: 1 })),
      data: bytesOf(Buffer.from(Float32Array.of(9, 2, 1, 0, 9, NaN, NaN, NaN, 9, 4, 1, 0).buffer)),
    },
  ];
  const mount = ["/tf_static", tf("base", "lidar", 0, { x: 0, y: 0, z: 2 }, QUARTER_TURN)];
  return [base(100), cloud(101), mount, base(102), cloud(103), base(104), cloud(105)];
}

const SHOWN = "2 points around 9.00,3.00,2.00\n2 points around 29.00,3.00,2.00\n";

/** What the example prints until the server on loopback hangs up. */
async function shownBy(bridge, onConnection) {
  const server = new WebSocketServer({ host: "127.0.0.1", port: 0 }).on("connection", onConnection);
  onTestFinished(() => server.close());
  await once(server, "listening");
  const words = ["examples/live.js", bridge, `ws://127.0.0.1:${server.address().port}`];
  return promisify(execFile)(process.execPath, words, { cwd: ROOT, timeout: 60_000 });
}

test.each([
  ["ROS 1", (secs) => ({ secs, nsecs: 0 })],
  ["ROS 2", (sec) => ({ sec, nanosec: 0 })],
])("the live example follows the rosbridge of %s", async (_, timeOf) => {
  const subscribed = {};
  const { stdout, stderr } = await shownBy("rosbridge", (socket) =>
    socket.on("message", (text) => {
      const { op, topic, type } = JSON.parse(text);
      if (op === "subscribe") subscribed[topic] = type;
      if (Object.keys(subscribed).length < 3) return;
      for (const [topic, msg] of drive(timeOf, (bytes) => bytes.toString("base64"))) {
        socket.send(JSON.stringify({ op: "publish", topic, msg }));
      }
      socket.close();
    }),
  );
  expect({ stdout, stderr, subscribed }).toEqual({ stdout: SHOWN, stderr: "", subscribed: TYPES });
});

function withDependencies(type, known, found = new Set()) {
  found.add(known[type]);
  for (const field of known[type].definitions) if (field.isComplex) withDependencies(field.type, known, found);
  return [...found];
}

test.each([
  ["ros1", ros1, Ros1Writer],
  ["cdr", ros2humble, CdrWriter],
])("the live example follows a Foxglove bridge in %s", async (encoding, known, Writer) => {
  const bridge = new FoxgloveServer({ name: "robot" });
  const channels = new Map(
    Object.entries(TYPES).map(([topic, schemaName]) => {
      const schema = stringify(withDependencies(schemaName, known));
      const writer = new Writer(parse(schema, { ros2: encoding === "cdr" }));
      return [topic, { id: bridge.addChannel({ topic, encoding, schemaName, schema }), writer }];
    }),
  );
  const { stdout, stderr } = await shownBy("foxglove", (socket) => {
    let subscriptions = 0;
    // The bridge says that a channel is wanted just before it notes by whom.
    bridge.on("subscribe", () => ++subscriptions === channels.size && setImmediate(publish));
    bridge.handleConnection(socket, "example");

    function publish() {
      const messages = drive(
        (sec) => ({ sec, nsec: 0, nanosec: 0 }),
        (bytes) => new Uint8Array(bytes),
      );
      for (const [topic, message] of messages) {
        const { id, writer } = channels.get(topic);
        bridge.sendMessage(id, 0n, writer.writeMessage(message));
      }
      socket.close();
    }
  });
  expect({ stdout, stderr }).toEqual({ stdout: SHOWN, stderr: "" });
});
