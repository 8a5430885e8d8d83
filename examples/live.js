// Shows a running robot's clouds in three.js, placed by /tf, from rosbridge or from a Foxglove bridge.
//   node examples/live.js rosbridge|foxglove URL [TOPIC] [FRAME]
// In a browser, leave out the import of "ws", and render `scene`.
import * as protocol from "@foxglove/ws-protocol";
import { cast, fromPointCloud2, messageCodec, PointfieldError, pointType, TransformTree } from "pointfield";
import { dropNonFinite } from "pointfield/ops";
// @ts-expect-error roslib's declarations resolve only as a bundler resolves them.
import { Ros, Topic } from "roslib";
import { Box3, BufferAttribute, BufferGeometry, Points, PointsMaterial, Scene, Vector3 } from "three";
import { WebSocket } from "ws";

/** @import { Cloud, PointCloud2Like, TransformMessageLike, Wire } from "pointfield" */
/** @import { IWebSocket } from "@foxglove/ws-protocol" */

// Node sees this package as CommonJS, and a bundler as a module.
const { FoxgloveClient } = /** @type {typeof protocol} */ (Reflect.get(protocol, "default") ?? protocol);
const [bridge, url, cloudTopic = "/points", fixedFrame = "map"] = process.argv.slice(2);
const Position = pointType({ x: "float32", y: "float32", z: "float32" });
const KEPT_NANOSECONDS = 10_000_000_000n;
const MOST_WAITING = 10;

const points = new Points(new BufferGeometry(), new PointsMaterial({ size: 0.05 }));
const scene = new Scene().add(points);
const tree = new TransformTree();
/** Clouds often come before the transforms of their time. @type {Cloud[]} */
let waiting = [];

/** Shows a cloud, if the transforms place it yet. @param {Cloud} cloud */
function show(cloud) {
  try {
    const { position, orientation: q } = tree.lookup(fixedFrame, cloud.frameId ?? "", cloud.stamp);
    points.position.copy(position);
    points.quaternion.set(q.x, q.y, q.z, q.w);
  } catch (error) {
    if (error instanceof PointfieldError && ["not-found", "out-of-range"].includes(error.code)) return false;
    throw error;
  }
  // Whatever the layout, a cast gives x, y, z, x, y, z, ... as the GPU wants them.
  const { data } = cast(dropNonFinite(cloud), Position);
  const positions = new BufferAttribute(new Float32Array(data.slice().buffer), 3);
  points.geometry.dispose();
  points.geometry = new BufferGeometry().setAttribute("position", positions);

  const centre = new Box3().setFromObject(scene, true).getCenter(new Vector3());
  console.log(`${positions.count} points around ${centre.toArray().map((value) => value.toFixed(2))}`);
  return true;
}

/** One bad message must not end a live view. @param {string} topic @param {() => unknown} read */
function receive(topic, read) {
  try {
    take(topic, read());
  } catch (error) {
    if (!(error instanceof PointfieldError)) throw error;
    console.error(`${topic}: ${error.message}`);
  }
}

/** Takes a message of either bridge. @param {string} topic @param {unknown} message */
function take(topic, message) {
  if (topic === cloudTopic) {
    const cloud = fromPointCloud2(/** @type {PointCloud2Like} */ (message));
    tree.forgetBefore((cloud.stamp ?? 0n) - KEPT_NANOSECONDS);
    waiting = [...waiting, cloud].slice(-MOST_WAITING);
  } else tree.addMessage(/** @type {TransformMessageLike} */ (message), { isStatic: topic === "/tf_static" });
  // Once a cloud is shown, those before it are out of date.
  for (const cloud of waiting) if (show(cloud)) waiting = waiting.slice(waiting.indexOf(cloud) + 1);
}

const TYPES = new Map([
  [cloudTopic, "sensor_msgs/PointCloud2"],
  ["/tf", "tf2_msgs/TFMessage"],
  ["/tf_static", "tf2_msgs/TFMessage"],
]);

// rosbridge sends objects, which need no decoding.
function followRosbridge() {
  const ros = new Ros({ url });
  ros.on("error", () => console.error(`cannot reach ${url}`));
  for (const [name, messageType] of TYPES) {
    new Topic({ ros, name, messageType }).subscribe((/** @type {unknown} */ message) => receive(name, () => message));
  }
}

// A Foxglove bridge sends each channel's definition, and then bytes.
function followFoxglove() {
  const socket = new WebSocket(url, [FoxgloveClient.SUPPORTED_SUBPROTOCOL]);
  const client = new FoxgloveClient({ ws: /** @type {IWebSocket} */ (/** @type {unknown} */ (socket)) });
  /** @type {Map<number, (data: ArrayBufferView) => void>} */
  const handlers = new Map();
  client.on("error", () => console.error(`cannot reach ${url}`));
  client.on("advertise", async (channels) => {
    for (const { id, topic, schemaName, schema, encoding } of channels.filter(({ topic }) => TYPES.has(topic))) {
      const wire = /** @type {Wire} */ (encoding);
      const { decode } = await messageCodec({ type: schemaName, definition: schema, wire });
      handlers.set(client.subscribe(id), (data) => receive(topic, () => decode(data)));
    }
  });
  client.on("message", ({ subscriptionId, data }) => handlers.get(subscriptionId)?.(data));
}

if (url && bridge === "rosbridge") followRosbridge();
else if (url && bridge === "foxglove") followFoxglove();
else console.log("usage: node examples/live.js rosbridge|foxglove URL [TOPIC] [FRAME]");
