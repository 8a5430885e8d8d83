import type { Codecs } from "../src/codec/format.js";
import { bag } from "./bag/format.js";
import { e57 } from "./e57/format.js";
import { las } from "./las/format.js";
import { laz } from "./laz/format.js";
import { mcap } from "./mcap/format.js";
import { parquet } from "./parquet/format.js";
import { pcap } from "./pcap/format.js";
import { pcd } from "./pcd/format.js";
import { ply } from "./ply/format.js";
import { png } from "./png/format.js";
import { raw } from "./raw/format.js";
import { rosbag2 } from "./rosbag2/format.js";
import { compressedCloud } from "./sensors/compressed-cloud/sensor.js";
import type { DepthOptions, DepthTopicOptions } from "./sensors/depth/options.js";
import { compressedDepthImage, depthImage } from "./sensors/depth/sensor.js";
import { foxglove } from "./sensors/foxglove/sensor.js";
import { hesai } from "./sensors/hesai/sensor.js";
import { laserScan } from "./sensors/laser-scan/sensor.js";
import { livox } from "./sensors/livox/sensor.js";
import { ouster } from "./sensors/ouster/sensor.js";
import { pointCloud } from "./sensors/point-cloud/sensor.js";
import { pointCloud2 } from "./sensors/pointcloud2/sensor.js";
import { roboSense, roboSensePackets } from "./sensors/robosense/sensor.js";
import type { VelodyneOptions } from "./sensors/velodyne/options.js";
import { velodyne } from "./sensors/velodyne/sensor.js";
import type { RangeOptions } from "./shared/range-options.js";
import { TEXT_FORMATS } from "./text/format.js";

/** Every format and sensor. Formats with a magic number come before those that are told by their text. */
export const BUILT_IN: Codecs = {
  formats: [bag, mcap, png, rosbag2, pcap, e57, las, laz, parquet, ply, pcd, ...TEXT_FORMATS, raw],
  sensors: [
    pointCloud2,
    compressedCloud,
    velodyne,
    ouster,
    hesai,
    roboSense,
    roboSensePackets,
    depthImage,
    compressedDepthImage,
    laserScan,
    pointCloud,
    livox,
    foxglove,
  ],
};

/** How what a sensor sent becomes a cloud. Each option applies to the sensors that it names. */
export interface SensorOptions extends RangeOptions, VelodyneOptions, DepthOptions, DepthTopicOptions {}
