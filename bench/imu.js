// The small messages of the benchmark: a sensor_msgs/Imu for each point of the scene. harness/python.py repeats these.
import { createHash } from "node:crypto";
import { columnOf, FIELDS } from "./scene.js";

export const IMU_TOPIC = "/imu";

/** The messages of these packed points, 200 a second. Their 37 numbers count up from the point's x. */
export function* imuMessages(/** @type {Uint8Array} */ points) {
  for (const [i, x] of columnOf(points, FIELDS[0]).entries()) {
    const vector = (first) => ({ x: x + first, y: x + (first + 1), z: x + (first + 2) });
    const covariance = (first) => Array.from({ length: 9 }, (_, k) => x + (first + k));
    yield {
      header: {
        stamp: { sec: 1_700_000_000 + Math.floor(i / 200), nanosec: (i % 200) * 5_000_000 },
        frame_id: "imu_link",
      },
      orientation: { ...vector(0), w: x + 3 },
      orientation_covariance: covariance(4),
      angular_velocity: vector(13),
      angular_velocity_covariance: covariance(16),
      linear_acceleration: vector(25),
      linear_acceleration_covariance: covariance(28),
    };
  }
}

/** Every value of a decoded message of either ROS, as bytes to hash. */
export function imuBytes(message) {
  const { stamp, frame_id } = message.header;
  const numbers = ["orientation", "angular_velocity", "linear_acceleration"].flatMap((name) => {
    const { x, y, z, w = 0 } = message[name];
    return [x, y, z, w, ...message[`${name}_covariance`]];
  });
  const { buffer } = Float64Array.of(stamp.sec, stamp.nanosec ?? stamp.nsec, ...numbers);
  return Buffer.concat([Buffer.from(frame_id), Buffer.from(buffer)]);
}

/** Throws unless a contender decoded every value of every message, in order. */
export function checkImu(/** @type {Uint8Array} */ points, _request, { sha1 }) {
  const hash = createHash("sha1");
  for (const message of imuMessages(points)) hash.update(imuBytes(message));
  if (sha1 !== hash.digest("hex")) throw new Error("the messages do not have the values that were recorded");
}
