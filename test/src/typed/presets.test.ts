import { expect, test } from "vitest";
import * as pointfield from "../../../index.js";

const XYZ = "x@0 y@4 z@8";
const NORMAL = `${XYZ} normal_x@16 normal_y@20 normal_z@24`;
const HESAI = `${XYZ} intensity@12 ring:uint16@16 timestamp:float64@18`;
const XYZIRC = `${XYZ} intensity:uint8@12 return_type:uint8@13 channel:uint16@14`;
const LAYOUTS = {
  PointXYZ: [16, XYZ],
  PointXYZI: [32, `${XYZ} intensity@16`],
  PointXYZL: [32, `${XYZ} label:uint32@16`],
  PointXYZRGB: [32, `${XYZ} rgb@16`],
  PointXYZRGBA: [32, `${XYZ} rgba:uint32@16`],
  PointWithRange: [32, `${XYZ} range@16`],
  PointWithViewpoint: [32, `${XYZ} vp_x@16 vp_y@20 vp_z@24`],
  PointNormal: [48, `${NORMAL} curvature@32`],
  PointXYZINormal: [48, `${NORMAL} intensity@32 curvature@36`],
  PointXYZRGBNormal: [48, `${NORMAL} rgb@32 curvature@36`],
  VelodyneXYZIR: [32, `${XYZ} intensity@16 ring:uint16@20`],
  VelodyneXYZIRT: [22, `${XYZ} intensity@12 ring:uint16@16 time@18`],
  OusterPoint: [
    48,
    `${XYZ} intensity@16 t:uint32@20 reflectivity:uint16@24 ring:uint16@26 ambient:uint16@28 range:uint32@32`,
  ],
  LivoxPoint: [26, `${XYZ} intensity@12 tag:uint8@16 line:uint8@17 timestamp:float64@18`],
  HesaiXYZIRT: [26, HESAI],
  RoboSenseXYZIRT: [26, HESAI],
  AutowareXYZIRC: [16, XYZIRC],
  AutowareXYZIRCAEDT: [32, `${XYZIRC} azimuth@16 elevation@20 distance@24 time_stamp:uint32@28`],
  Normal: [32, "normal_x@0 normal_y@4 normal_z@8 curvature@16"],
  FPFHSignature33: [132, "fpfh[33]@0"],
  VFHSignature308: [1232, "vfh[308]@0"],
};

const spell = ({ name, datatype, count, offset }) =>
  `${name}${datatype === 7 ? "" : `:${pointfield.typeNameOf(datatype)}`}${count === 1 ? "" : `[${count}]`}@${offset}`;

test("every preset has the layout of its PCL type or driver", () => {
  const presets = Object.entries(pointfield).filter(([, value]) => value.members);
  const layouts = presets.map(([name, { pointStep, fields }]) => [name, [pointStep, fields.map(spell).join(" ")]]);
  expect(Object.fromEntries(layouts)).toEqual(LAYOUTS);
});

test("element 15 of an FPFH point lands in bytes 60 to 63", () => {
  const points = pointfield.createCloud(pointfield.FPFHSignature33);
  points.resize(1);
  points.at(0).fpfh[15] = 23.42;
  expect(points.cloud).toMatchObject({ pointStep: 132, fields: [{ name: "fpfh", offset: 0, datatype: 7, count: 33 }] });
  expect([...points.cloud.data.subarray(60, 64)]).toEqual([41, 92, 187, 65]);
});

test("pointType lays members out as a C compiler does", () => {
  const members = { a: "uint8", b: "float64", c: "uint16" };
  const layout = ({ fields, pointStep }) => [...fields.map((field) => field.offset), pointStep];
  expect(layout(pointfield.pointType(members))).toEqual([0, 8, 16, 24]);
  expect(layout(pointfield.pointType(members, { packed: true }))).toEqual([0, 1, 9, 11]);
  expect(() => pointfield.pointType(members, { pointStep: 17 })).toThrow(/"c".*outside/);
});
