import { memorySink, openRecording, writeRecording } from "../../../index.js";

export const header = (frame_id, seconds = 0, profile = "ros2") => {
  const [sec, rest] = [Math.floor(seconds), Math.round((seconds % 1) * 1e9)];
  return profile === "ros1"
    ? { seq: 0, stamp: { sec, nsec: rest }, frame_id }
    : { stamp: { sec, nanosec: rest }, frame_id };
};

/** These entries as an open MCAP, whose warnings go to `warnings`. */
export async function recordingOf(entries, profile = undefined, warnings = []) {
  const sink = memorySink("a.mcap");
  await writeRecording(
    sink,
    entries.map((entry) => ({ logTime: 1n, ...entry })),
    { profile, compression: "none" },
  );
  return openRecording(sink.bytes(), { onWarning: ({ message }) => warnings.push(message) });
}

/** An entry of bytes whose type has no definition. */
export const stored = (type, encoding, data) => ({ channel: { topic: "/a", type, encoding, metadata: {} }, data });
