import type { Frame } from "../protocol.js";

/** The axis of a cloud that points up. In a camera's frame, y points down. */
export type Up = "z" | "y" | "-y";

/** z, unless the frame's name says that a camera took the cloud, or it is an image that lies around +z. */
export function guessUp({ header, centre: [x, y, z], extent: [wide, high, deep] }: Frame): Up {
  const liesAhead = z > deep && Math.abs(x) < wide && Math.abs(y) < high;
  return /optical/i.test(header.frameId ?? "") || (header.height > 1 && liesAhead) ? "-y" : "z";
}
