const FLAGS = [0xee, 0xdd, 0xcc, 0xbb];

/** A data packet. `reading(block, i)` gives its distance in units and its intensity. */
export function packet({
  azimuth = (block) => 40 * block,
  bank = (_block) => 0,
  reading = (_block, _i) => [5000, 7],
  clock = 0,
  mode = 0x37,
  id = 0x22,
} = {}) {
  const data = Buffer.alloc(1206);
  for (let block = 0; block < 12; block++) {
    data.set([0xff, FLAGS[bank(block)]], 100 * block);
    data.writeUInt16LE(azimuth(block) % 36000, 100 * block + 2);
    for (let i = 0; i < 32; i++) {
      const [units, intensity] = reading(block, i);
      data.writeUInt16LE(units, 100 * block + 4 + 3 * i);
      data[100 * block + 6 + 3 * i] = intensity;
    }
  }
  data.writeUInt32LE(clock, 1200);
  data.set([mode, id], 1204);
  return data;
}

/** Consecutive packets of a VLP-16, 75 to a turn, or of a sensor with another `period` in microseconds. */
export function stream(count, { from = 0, period = 1327, id = 0x22, clock = 0 } = {}) {
  return Array.from({ length: count }, (_, n) =>
    packet({ azimuth: (block) => from + 40 * (12 * n + block), clock: (clock + n * period) % 3600e6, id }),
  );
}
