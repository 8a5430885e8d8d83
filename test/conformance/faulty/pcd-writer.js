// A writer of binary and compressed PCD, whose LZF has only literals.

export const slips = [
  "compresses points and not columns",
  "writes literal runs of 33 bytes",
  "puts the viewpoint's z before its x",
  "gives the width as the number of points",
  "leaves big-endian values as they are",
];

const TYPES = ["", "I1", "U1", "I2", "U2", "I4", "U4", "F4", "F8", "I8", "U8"];
const NO_TURN = { position: { x: 0, y: 0, z: 0 }, orientation: { x: 0, y: 0, z: 0, w: 1 } };

function packed(cloud, isByColumn, slip) {
  const { fields, width, height, pointStep, rowStep, data } = cloud;
  const swaps = cloud.isBigEndian && slip !== "leaves big-endian values as they are";
  const bytes = [];
  const put = (point, { offset, datatype, count }) => {
    const size = Number(TYPES[datatype][1]);
    const at = Math.floor(point / width) * rowStep + (point % width) * pointStep + offset;
    for (let i = 0; i < size * count; i++) bytes.push(data[at + (swaps ? i ^ (size - 1) : i)]);
  };
  for (const group of isByColumn ? fields.map((field) => [field]) : [fields]) {
    for (let point = 0; point < width * height; point++) for (const field of group) put(point, field);
  }
  return Buffer.from(bytes);
}

function compressed(plain, slip) {
  const most = slip === "writes literal runs of 33 bytes" ? 33 : 32;
  const runs = [];
  for (let at = 0; at < plain.length; at += most) {
    const run = plain.subarray(at, at + most);
    runs.push(Buffer.of(run.length - 1), run);
  }
  const body = Buffer.concat(runs);
  return Buffer.concat([Buffer.from(Uint32Array.of(body.length, plain.length).buffer), body]);
}

export const codec = (slip) => ({
  format: "pcd",
  encodings: ["binary", "binary_compressed"],
  supports: { without: ["stamp", "frame", "bool", "odd-names", "no-fields"] },
  encode(cloud, { encoding }) {
    const { fields, width, height, viewpoint = NO_TURN } = cloud;
    const { position, orientation } = viewpoint;
    const order = slip === "puts the viewpoint's z before its x" ? "wzyx" : "wxyz";
    const pose = [position.x, position.y, position.z, ...[...order].map((axis) => orientation[axis])];
    const each = (part) => fields.map(part).join(" ");
    const header = `VERSION 0.7
FIELDS ${each(({ name }) => name)}
SIZE ${each(({ datatype }) => TYPES[datatype][1])}
TYPE ${each(({ datatype }) => TYPES[datatype][0])}
COUNT ${each(({ count }) => count)}
WIDTH ${width}
HEIGHT ${height}
VIEWPOINT ${pose.map((value) => (Object.is(value, -0) ? "-0" : value)).join(" ")}
POINTS ${slip === "gives the width as the number of points" ? width : width * height}
DATA ${encoding}
`;
    const data = packed(cloud, encoding !== "binary" && slip !== "compresses points and not columns", slip);
    return Buffer.concat([Buffer.from(header), encoding === "binary" ? data : compressed(data, slip)]);
  },
});
