import { expect, test } from "vitest";
import { parseCalibration } from "../../../../index.js";

const YAML = `# für
distance_resolution: 0.002
lasers:
- {laser_id: 1, vert_correction: 0, rot_correction: 0}
- {laser_id: 0, vert_correction: ${Math.PI / 4}, rot_correction: 0, dist_correction: 1e0}
`;
const px = (id, up = 0, distance = 0) =>
  `<item><px><id_>${id}</id_><rotCorrection_>0</rotCorrection_><vertCorrection_>${up}</vertCorrection_>` +
  `<distCorrection_>${distance}</distCorrection_></px></item>`;
const xml = (items, more = "") =>
  `<?xml version="1.0"?>\n<!DOCTYPE boost_serialization>\n<boost_serialization><DB><distLSB_>0.2</distLSB_>${more}` +
  `<points_>${items}</points_></DB></boost_serialization>`;

const LEVEL = { elevation: 0, rotation: 0, distanceOffset: 0, verticalOffset: 0, horizontalOffset: 0 };
const lasers = [{ ...LEVEL, elevation: Math.PI / 4, distanceOffset: 1 }, LEVEL];

test.each([YAML, xml(px(0, 45, 100) + px(1))])("reads form %# in any encoding", async (text) => {
  const utf16 = Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le");
  for (const file of [text, Buffer.from(`\ufeff${text}`), Buffer.from(text, "latin1"), utf16]) {
    expect(await parseCalibration(file)).toEqual({ lasers, distanceResolution: 0.002 });
  }
});

test("leaves out the disabled lasers that fill a db.xml", async () => {
  const ids = [...Array(64).keys()];
  const enabled = `<enabled_>${ids.map((id) => `<item>${Number(id < 16)}</item>`).join("")}</enabled_>`;
  expect((await parseCalibration(xml(ids.map((id) => px(id)).join(""), enabled))).lasers.length).toBe(16);
});

test.each([
  ["", /neither YAML/],
  ["lasers: [", /not valid YAML/],
  [`${YAML}num_lasers: 16`, /num_lasers is 16/],
  [YAML.replace("laser_id: 1", "laser_id: 0"), /entry 1.*laser_id 0/],
  [YAML.replace("vert_correction: 0,", "vert_correction: 15,"), /radians/],
  [xml(px(0, "1,5")), /vertCorrection_ of entry 0.*"1,5"/],
  [xml(px(0)).slice(0, -30), /not valid XML/],
])("refuses bad file %#", async (text, message) => {
  await expect(parseCalibration(text)).rejects.toThrow(message);
});
