import { fail } from "../errors.js";
import { joinStamp } from "../stamp.js";

/** A time as any ROS client spells it. */
export type RosTimeLike =
  { sec: number; nanosec: number } | { sec: number; nsec: number } | { secs: number; nsecs: number };

/** A ROS time in nanoseconds. */
export function stampOf(time: RosTimeLike): bigint {
  if (typeof time !== "object") fail("bad-data", `the stamp is a ${typeof time}, not seconds and nanoseconds`);
  const halves = "secs" in time ? [time.secs, time.nsecs] : [time.sec, "nanosec" in time ? time.nanosec : time.nsec];
  if (!halves.every(Number.isInteger)) fail("bad-data", `the stamp is ${halves.join(" and ")}, not two whole numbers`);
  return joinStamp(halves[0], halves[1]);
}
