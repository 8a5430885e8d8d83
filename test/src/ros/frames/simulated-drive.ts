import { column, fromColumns } from "../../../../index.js";
import { pose, yaw } from "./support.js";

export const START = 1_700_000_000_000_000_000n;
export const stampAt = (seconds) => START + BigInt(Math.round(seconds * 1e9));
export const SWEEPS = 6;

const [SPEED, TURN, WALL] = [10, 0.5, 30];
const [COLUMNS, ROWS] = [180, 2];
/** The lidar stands ahead of the axle and looks left. */
export const MOUNT = pose([1.5, 0, 2], yaw(90));

/** The vehicle drives a circle at 10 m/s, in a square yard whose walls are 30 m from the origin. */
function placeAt(seconds, frame) {
  const heading = TURN * seconds;
  const [x, y] = [(SPEED / TURN) * Math.sin(heading), (SPEED / TURN) * (1 - Math.cos(heading))];
  if (frame === "base") return [x, y, 0, heading];
  return [x + 1.5 * Math.cos(heading), y + 1.5 * Math.sin(heading), 2, heading + Math.PI / 2];
}

export function poseAt(seconds, frame) {
  const [x, y, z, heading] = placeAt(seconds, frame);
  return pose([x, y, z], yaw((heading * 180) / Math.PI));
}

/** Each driver's field, from the seconds since the sweep's start and that start. */
export const TIME_FIELDS = {
  ouster: (times) => ({ t: Uint32Array.from(times, (time) => Math.round(time * 1e9)) }),
  velodyne: (times) => ({ time: Float32Array.from(times) }),
  hesai: (times, start) => ({ timestamp: Float64Array.from(times, (time) => 1.7e9 + start + time) }),
  livox: (times, start) => ({ timestamp: Float64Array.from(times, (time) => (1.7e9 + start + time) * 1e9) }),
};

/** An organized sweep of 0.1 s. Its rows are staggered, and its last columns are missing. */
export function sweepAt(index, timeField = TIME_FIELDS.ouster) {
  const points = Array.from({ length: COLUMNS * ROWS }, (_, i) => {
    const share = ((i + 7 * Math.floor(i / COLUMNS)) % COLUMNS) / COLUMNS;
    if (share > 0.98) return [Number.NaN, Number.NaN, Number.NaN, 0];
    const [x, y, , heading] = placeAt((index + share) / 10, "lidar");
    const azimuth = -2 * Math.PI * share;
    const reach = (from, along) => (WALL - from * Math.sign(along)) / Math.abs(along);
    const range = Math.min(reach(x, Math.cos(heading + azimuth)), reach(y, Math.sin(heading + azimuth)));
    return [range * Math.cos(azimuth), range * Math.sin(azimuth), i < COLUMNS ? 1 : -1, share / 10];
  });
  const [x, y, z] = [0, 1, 2].map((axis) => Float32Array.from(points, (point) => point[axis]));
  const times = timeField(
    points.map((point) => point[3]),
    index / 10,
  );
  const cloud = fromColumns({ x, y, z, ...times }, { frameId: "lidar", stamp: stampAt(index / 10) });
  return { ...cloud, width: COLUMNS, height: ROWS, rowStep: COLUMNS * cloud.pointStep };
}

/** How far the worst finite point lies from a wall. NaN without any. */
export function offWalls(...clouds) {
  const distances = clouds.flatMap((cloud) => {
    const ys = column(cloud, "y");
    return Array.from(column(cloud, "x"), (x, i) => Math.abs(Math.max(Math.abs(x), Math.abs(ys[i])) - WALL));
  });
  const finite = distances.filter(Number.isFinite);
  return finite.length > 0 ? Math.max(...finite) : Number.NaN;
}

function headerAt(seconds, frame_id) {
  const stamp = stampAt(seconds);
  return { seq: 0, stamp: { sec: Number(stamp / 10n ** 9n), nsec: Number(stamp % 10n ** 9n) }, frame_id };
}

export function tfAt(seconds, topic, parent, child_frame_id, { position, orientation }) {
  const transform = { translation: position, rotation: orientation };
  const message = { transforms: [{ header: headerAt(seconds, parent), child_frame_id, transform }] };
  return { topic, type: "tf2_msgs/TFMessage", logTime: stampAt(seconds), message };
}

/** At 50 Hz, to the start of the last sweep. */
export const POSE_TIMES = Array.from({ length: 5 * (SWEEPS - 1) + 1 }, (_, i) => i / 50);

const covariance = new Float64Array(36);
const still = { x: 0, y: 0, z: 0 };
const topicOf = (topic, type, body) =>
  POSE_TIMES.map((time) => ({
    topic,
    type,
    logTime: stampAt(time),
    message: { header: headerAt(time, "map"), ...body(poseAt(time, "base")) },
  }));

export const MESSAGES = {
  mount: () => [tfAt(0, "/tf_static", "base", "lidar", MOUNT)],
  tf: () => POSE_TIMES.map((time) => tfAt(time, "/tf", "map", "base", poseAt(time, "base"))),
  odometry: () =>
    topicOf("/odom", "nav_msgs/Odometry", (pose) => ({
      child_frame_id: "base",
      pose: { pose, covariance },
      twist: { twist: { linear: still, angular: still }, covariance },
    })),
  poses: () => topicOf("/pose", "geometry_msgs/PoseStamped", (pose) => ({ pose })),
  sweeps: (timeField) =>
    Array.from({ length: SWEEPS }, (_, i) => ({
      topic: "/points",
      logTime: stampAt(i / 10),
      cloud: sweepAt(i, timeField),
    })),
};

export const inOrder = (...lists) => lists.flat().sort((a, b) => Number(a.logTime - b.logTime));

export const tumOf = (frame) =>
  POSE_TIMES.map((time) => {
    const { position, orientation } = poseAt(time, frame);
    return [(1.7e9 + time).toFixed(6), ...Object.values(position), ...Object.values(orientation)].join(" ");
  }).join("\n");

export const kittiOf = (count = SWEEPS) =>
  Array.from({ length: count }, (_, i) => {
    const [x, y, z, heading] = placeAt(i / 10, "lidar");
    const [c, s] = [Math.cos(heading), Math.sin(heading)];
    return [c, -s, 0, x, s, c, 0, y, 0, 0, 1, z].join(" ");
  }).join("\n");
