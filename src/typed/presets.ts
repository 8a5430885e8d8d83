import { pointType } from "./point-type.js";

// PCL aligns to 16 bytes, so whatever follows the coordinates starts at 16 and whatever follows a normal at 32.
const FLOAT_AT_16 = { type: "float32", offset: 16 } as const;
const FLOAT_AT_32 = { type: "float32", offset: 32 } as const;
const UINT32_AT_16 = { type: "uint32", offset: 16 } as const;

/** PCL's coordinates alone. */
export const PointXYZ = /* @__PURE__ */ pointType({ x: "float32", y: "float32", z: "float32" }, { pointStep: 16 });

/** PCL's point with an intensity. */
export const PointXYZI = /* @__PURE__ */ pointType(
  { x: "float32", y: "float32", z: "float32", intensity: FLOAT_AT_16 },
  { pointStep: 32 },
);

/** PCL's point with a label. */
export const PointXYZL = /* @__PURE__ */ pointType(
  { x: "float32", y: "float32", z: "float32", label: UINT32_AT_16 },
  { pointStep: 32 },
);

/** PCL's point with a packed colour, declared float32. */
export const PointXYZRGB = /* @__PURE__ */ pointType(
  { x: "float32", y: "float32", z: "float32", rgb: FLOAT_AT_16 },
  { pointStep: 32 },
);

/** PCL's point with a packed colour and opacity. */
export const PointXYZRGBA = /* @__PURE__ */ pointType(
  { x: "float32", y: "float32", z: "float32", rgba: UINT32_AT_16 },
  { pointStep: 32 },
);

/** PCL's point of a range image. */
export const PointWithRange = /* @__PURE__ */ pointType(
  { x: "float32", y: "float32", z: "float32", range: FLOAT_AT_16 },
  { pointStep: 32 },
);

/** PCL's point with the place that it was seen from. */
export const PointWithViewpoint = /* @__PURE__ */ pointType(
  { x: "float32", y: "float32", z: "float32", vp_x: FLOAT_AT_16, vp_y: "float32", vp_z: "float32" },
  { pointStep: 32 },
);

/** PCL's point with a normal and curvature. */
export const PointNormal = /* @__PURE__ */ pointType(
  {
    x: "float32",
    y: "float32",
    z: "float32",
    normal_x: FLOAT_AT_16,
    normal_y: "float32",
    normal_z: "float32",
    curvature: FLOAT_AT_32,
  },
  { pointStep: 48 },
);

/** PCL's point with a normal, intensity and curvature. */
export const PointXYZINormal = /* @__PURE__ */ pointType(
  {
    x: "float32",
    y: "float32",
    z: "float32",
    normal_x: FLOAT_AT_16,
    normal_y: "float32",
    normal_z: "float32",
    intensity: FLOAT_AT_32,
    curvature: "float32",
  },
  { pointStep: 48 },
);

/** PCL's point with a normal, colour and curvature. */
export const PointXYZRGBNormal = /* @__PURE__ */ pointType(
  {
    x: "float32",
    y: "float32",
    z: "float32",
    normal_x: FLOAT_AT_16,
    normal_y: "float32",
    normal_z: "float32",
    rgb: FLOAT_AT_32,
    curvature: "float32",
  },
  { pointStep: 48 },
);

/** PCL's normal and curvature, without coordinates. */
export const Normal = /* @__PURE__ */ pointType(
  { normal_x: "float32", normal_y: "float32", normal_z: "float32", curvature: FLOAT_AT_16 },
  { pointStep: 32 },
);

/** PCL's fast point feature histogram. */
export const FPFHSignature33 = /* @__PURE__ */ pointType({ fpfh: { type: "float32", count: 33 } });

/** PCL's viewpoint feature histogram. */
export const VFHSignature308 = /* @__PURE__ */ pointType({ vfh: { type: "float32", count: 308 } });

/** The older point of the ROS Velodyne driver. */
export const VelodyneXYZIR = /* @__PURE__ */ pointType(
  { x: "float32", y: "float32", z: "float32", intensity: FLOAT_AT_16, ring: "uint16" },
  { pointStep: 32 },
);

/** The point of the ROS Velodyne driver; `time` is in seconds from the stamp. */
export const VelodyneXYZIRT = /* @__PURE__ */ pointType(
  { x: "float32", y: "float32", z: "float32", intensity: "float32", ring: "uint16", time: "float32" },
  { packed: true },
);

/** The point of the ROS Ouster driver. */
export const OusterPoint = /* @__PURE__ */ pointType(
  {
    x: "float32",
    y: "float32",
    z: "float32",
    intensity: FLOAT_AT_16,
    t: "uint32",
    reflectivity: "uint16",
    ring: "uint16",
    ambient: "uint16",
    range: "uint32",
  },
  { pointStep: 48 },
);

/** The PointCloud2 point of the ROS Livox driver. */
export const LivoxPoint = /* @__PURE__ */ pointType(
  { x: "float32", y: "float32", z: "float32", intensity: "float32", tag: "uint8", line: "uint8", timestamp: "float64" },
  { packed: true },
);

/** The point of the ROS Hesai driver. */
export const HesaiXYZIRT = /* @__PURE__ */ pointType(
  { x: "float32", y: "float32", z: "float32", intensity: "float32", ring: "uint16", timestamp: "float64" },
  { packed: true },
);

/** The point of the ROS RoboSense driver, laid out like Hesai's. */
export const RoboSenseXYZIRT = HesaiXYZIRT;

/** Autoware's point with intensity, return type and channel. */
export const AutowareXYZIRC = /* @__PURE__ */ pointType({
  x: "float32",
  y: "float32",
  z: "float32",
  intensity: "uint8",
  return_type: "uint8",
  channel: "uint16",
});

/** Autoware's point with azimuth, elevation, distance and time as well. */
export const AutowareXYZIRCAEDT = /* @__PURE__ */ pointType({
  x: "float32",
  y: "float32",
  z: "float32",
  intensity: "uint8",
  return_type: "uint8",
  channel: "uint16",
  azimuth: "float32",
  elevation: "float32",
  distance: "float32",
  time_stamp: "uint32",
});
