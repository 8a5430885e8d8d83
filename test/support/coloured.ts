// One coloured cloud with intensity, as many programs would write it.

import { buildE57, integer, single } from "../formats/e57/files.js";
import { lasFile } from "../formats/las/support.js";

export const POINTS = [
  [1.5, 2.25, 3.125],
  [4.5, -5.25, 6.5],
  [-7.75, 8.5, 0.25],
];
export const COLOURS = [
  [255, 0, 9],
  [0, 128, 1],
  [10, 20, 250],
];
const INTENSITIES = [0.125, 0.5, 0.75];

const rows = (cells, separator = " ") =>
  POINTS.map((point, i) => `${[...point, ...cells(i)].join(separator)}\n`).join("");
const times = (factor) => (i) => [INTENSITIES[i], ...COLOURS[i].map((value) => value * factor)];
export const ply = (type, names, factor) =>
  `ply\nformat ascii 1.0\nelement vertex 3\n${["x", "y", "z", names[0]].map((name) => `property float ${name}\n`).join("")}${names
    .slice(1)
    .map((name) => `property ${type} ${name}\n`)
    .join("")}end_header\n${rows(times(factor))}`;
const pcd = (names, types, cells) =>
  `FIELDS x y z ${names}\nSIZE ${`FFF${types}`.replace(/./g, "4 ")}\nTYPE ${`FFF${types}`.replace(/./g, "$& ")}\nWIDTH 3\nHEIGHT 1\nPOINTS 3\nDATA ascii\n${rows(cells)}`;
const limits = (most) =>
  `<colorLimits type="Structure"><colorRedMinimum type="Integer"/><colorRedMaximum type="Integer">${most}</colorRedMaximum></colorLimits>`;

export function scan(most, xml = limits(most), declared = 65535) {
  const axis = (a) => single(POINTS.map((point) => point[a]));
  const channel = (c) =>
    integer(
      COLOURS.map((colour) => Math.round((colour[c] * most) / 255)),
      0,
      declared,
    );
  const colour = { colorRed: channel(0), colorGreen: channel(1), colorBlue: channel(2) };
  const members = { cartesianX: axis(0), cartesianY: axis(1), cartesianZ: axis(2), intensity: single(INTENSITIES) };
  return { members: { ...members, ...colour }, xml };
}

export function las(factor) {
  const points = Buffer.alloc(3 * 26);
  for (const [i, point] of POINTS.entries()) {
    for (const [a, value] of point.entries()) points.writeInt32LE(value * 1000, 26 * i + 4 * a);
    points.writeUInt16LE(INTENSITIES[i] * 65536, 26 * i + 12);
    for (const [c, value] of COLOURS[i].entries()) points.writeUInt16LE(value * factor, 26 * i + 20 + 2 * c);
  }
  const file = lasFile({ minor: 2, format: 2, points });
  for (const [i, value] of [0.001, 0.001, 0.001, 0, 0, 0].entries()) file.writeDoubleLE(value, 131 + 8 * i);
  return file;
}

export const packed = (i) => [INTENSITIES[i], COLOURS[i].reduce((all, value) => all * 256 + value)];
export const INPUTS = {
  "pcl.pcd": pcd("intensity rgb", "FU", packed),
  "pdal.pcd": pcd("Intensity Red Green Blue", "FFFF", times(257)),
  "bytes.ply": ply("uchar", ["intensity", "red", "green", "blue"], 1),
  "diffuse.ply": ply("uchar", ["scalar_Intensity", "diffuse_red", "diffuse_green", "diffuse_blue"], 1),
  "unit.ply": ply("float", ["intensity", "red", "green", "blue"], 1 / 255),
  "wide.ply": ply("ushort", ["intensity", "red", "green", "blue"], 257),
  "16.e57": buildE57([scan(65535)]),
  "12.e57": buildE57([scan(4095)]),
  "11.e57": buildE57([scan(2047, "", 2047)]),
  "16.las": las(257),
  "8.las": las(1),
  "pdal.csv": `X,Y,Z,Intensity,Red,Green,Blue\n${rows(times(256), ",")}`,
  "unit.tsv": `x\ty\tz\tintensity\tr\tg\tb\n${rows(times(1 / 255), "\t")}`,
  "compare.txt": `//X Y Z Intensity R G B\n${rows(times(1))}`,
  "named.xyz": `# x y z intensity red green blue\n${rows(times(1))}`,
  "leica.pts": `3\n${rows(times(1))}`,
};
