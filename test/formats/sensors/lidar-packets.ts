// Packets of an Ouster, a Hesai and a RoboSense, made from their manuals' layouts.

/** The metadata of an Ouster with 16 level beams and 64 columns, whose odd rows are shifted. */
export const ousterMetadata = (more = {}) =>
  JSON.stringify({
    beam_altitude_angles: Array(16).fill(0),
    beam_azimuth_angles: Array(16).fill(0),
    lidar_origin_to_beam_origin_mm: 0,
    prod_sn: "7",
    data_format: {
      columns_per_frame: 64,
      pixel_shift_by_row: Array.from({ length: 16 }, (_, row) => -(row % 2)),
      udp_profile_lidar: "RNG15_RFL8_NIR8_DUAL",
      ...more,
    },
  });

/** Its n-th packet, of four in a sweep. First returns are at 8 m plus 8 mm for each sweep, and second ones at 16 m. */
export function ousterPacket(n, serial = 7) {
  const data = Buffer.alloc(64 + 16 * 140);
  data.set([1, 0, n >> 2, 0, 9, 9, 9, serial]);
  for (let i = 0, at = 32; i < 16; i++, at += 140) {
    data.writeBigUInt64LE(BigInt(1 + 16 * n + i) * 1000n, at);
    data.set([16 * (n % 4) + i, 0, 1], at + 8);
    for (let row = 0; row < 16; row++) {
      data.writeUInt16LE(0x8000 + 1000 + (n >> 2), at + 12 + 8 * row);
      data.set([5, 2, 2000 & 255, 2000 >> 8, 3], at + 14 + 8 * row);
    }
  }
  return data;
}

/** The n-th packet of an XT16, of ten in a turn. Its first returns are at 4 m and bright, its second at 8 m. */
export function hesaiPacket(n) {
  const data = Buffer.alloc(568);
  data.set([0xee, 0xff, 6, 1, 0, 0, 16, 8, 0, 4]);
  for (let block = 0; block < 8; block++) {
    data.writeUInt16LE((3600 * n + 900 * (block >> 1)) % 36000, 12 + 66 * block);
    for (let i = 0; i < 16; i++)
      data.writeUInt32LE(block % 2 ? 2000 + (1 << 16) : 1000 + (9 << 16), 14 + 66 * block + 4 * i);
  }
  data[550] = 0x39;
  data.writeUInt32LE(200 * n, 559);
  return data;
}

/** The n-th data packet of a Helios, of four in a turn, with every reading at 10 m. */
export function heliosPacket(n) {
  const data = Buffer.alloc(1248);
  data.set([0x55, 0xaa, 0x05, 0x5a]);
  data.writeUInt32BE(667 * n, 26);
  data.set([6, 1], 31);
  for (let block = 0; block < 12; block++) {
    data.writeUInt32BE(0xffee0000 + ((9000 * n + 20 * block) % 36000), 42 + 100 * block);
    for (let i = 0; i < 32; i++) data.writeUInt16BE(4000, 46 + 100 * block + 3 * i);
  }
  return data;
}

/** Its angles: laser i points i degrees down. */
export function heliosAngles() {
  const data = Buffer.alloc(1248);
  data.set([0xa5, 0xff, 0, 0x5a, 0x11, 0x11, 0x55, 0x55]);
  for (let i = 0; i < 32; i++) data.writeUIntBE(0x10000 + 100 * i, 468 + 3 * i, 3);
  return data;
}

/** An IP packet with a header of 20 bytes, as fragments. */
export function fragmentsOf(packet, id, size = 1000) {
  const body = packet.subarray(20);
  return Array.from({ length: Math.ceil(body.length / size) }, (_, i) => {
    const piece = Buffer.concat([packet.subarray(0, 20), body.subarray(i * size, (i + 1) * size)]);
    piece.writeUInt16BE(piece.length, 2);
    piece.writeUInt16BE(id, 4);
    piece.writeUInt16BE((i * size) / 8 + ((i + 1) * size < body.length ? 0x2000 : 0), 6);
    return piece;
  });
}
