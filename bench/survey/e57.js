import { buildE57, single } from "../../test/formats/e57/files.js";
import { columnOf, FIELDS } from "../scene.js";

/** The bytes of each member in a packet, which holds 64 KiB at most. */
const PIECE = 12_000;

/** The scene as one scan of floats. `rowIndex` holds the ring. */
export function e57File(/** @type {Uint8Array} */ scene) {
  const [x, y, z, intensity, ring] = FIELDS.map((field) => columnOf(scene, field));
  const members = {
    cartesianX: single(x),
    cartesianY: single(y),
    cartesianZ: single(z),
    intensity: single(intensity),
    rowIndex: { xml: 'type="Integer" minimum="0" maximum="255"', bytes: Buffer.from(Uint8Array.from(ring)) },
  };
  return buildE57([{ members, xml: '<guid type="String">scan</guid>' }], {
    piece: PIECE,
    xml: ROOT_MEMBERS,
    onlyData: true,
  });
}

const ROOT_MEMBERS = `<formatName type="String">ASTM E57 3D Imaging Data File</formatName><guid type="String">scene</guid>
  <versionMajor type="Integer">1</versionMajor><versionMinor type="Integer">0</versionMinor>
  <images2D type="Vector"/>`;
