// The shape of every recording: the scene cut into equal frames. harness/python.py repeats these.
export const FRAMES = 200;
export const TOPIC = "/points";
export const FRAME_ID = "lidar";

/** Ten frames a second. */
export const stampOf = (/** @type {number} */ frame) => ({
  sec: 1_700_000_000 + Math.floor(frame / 10),
  nsec: (frame % 10) * 100_000_000,
});
