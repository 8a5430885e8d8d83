import peer from "@foxglove/velodyne-cloud";
import { groundColumns, readSweeps } from "../velodyne.js";

const { Calibration, Model, PointCloud, RawPacket, Transformer } = peer;

/** @type {import("../types.js").Task} */
export function velodyne({ input }) {
  const sweeps = readSweeps(input);
  // Its tables are built once, outside the timing.
  const transformer = new Transformer(new Calibration(Model.VLP16));
  function decode(packets) {
    const stamp = new RawPacket(packets[0]).timestamp();
    const cloud = new PointCloud({ stamp, maxPoints: RawPacket.MAX_POINTS_PER_PACKET * packets.length });
    for (const packet of packets) transformer.unpack(new RawPacket(packet), stamp, undefined, cloud);
    cloud.trim();
    return cloud;
  }
  return { run: () => sweeps.map(decode), columns: groundColumns };
}
