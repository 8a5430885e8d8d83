import { fail, quote } from "../../../src/errors.js";
import type { Warn } from "../../../src/report.js";
import { isDualReturn, MODELS } from "./models.js";
import { VELODYNE_MODELS, type VelodyneModel } from "./options.js";
import { azimuthOf, BLOCKS, bankOf, clockBetween, type Packet, PRODUCT_ID_AT, turnBetween } from "./packet.js";

const CHOICES = `\`model\` takes ${VELODYNE_MODELS.join(", ")}`;
const TIMING_TOLERANCE = 0.03;
const SAMPLED_PACKETS = 32;

/** The model that was named, checked against the packets, or else the one that layout, timing or product id tells. */
export function modelOf(packets: readonly Packet[], named: VelodyneModel | undefined, warn?: Warn): VelodyneModel {
  const { data } = packets[0];
  const byLayout = modelByLayout(data);
  if (named !== undefined) {
    if (!VELODYNE_MODELS.includes(named)) fail("bad-argument", `there is no model ${quote(`${named}`)}; ${CHOICES}`);
    if (byLayout ? byLayout === named : MODELS[named].lasers <= 32) return named;
    const actual = byLayout ? `the blocks of model ${byLayout}` : "blocks for 32 lasers at most";
    fail("bad-argument", `\`model\` is ${named}, but the packets have ${actual}`);
  }
  if (byLayout) return byLayout;

  const id = `0x${data[PRODUCT_ID_AT].toString(16).padStart(2, "0")}`;
  const candidates = VELODYNE_MODELS.filter((name) => MODELS[name].lasers <= 32);
  const byId = candidates.find((name) => MODELS[name].productIds.includes(data[PRODUCT_ID_AT]));
  const cycleTime = measureCycleTime(packets);
  const byTiming = candidates.filter((name) => Math.abs(cycleTime / MODELS[name].cycleTime - 1) < TIMING_TOLERANCE);
  if (byId && (byTiming.length === 0 || byTiming.includes(byId))) return byId;
  if (byTiming.length === 0) {
    fail("unsupported", `neither the packets' timing nor their product id ${id} tells the model; ${CHOICES}`);
  }
  const message = `product id ${id} says ${byId}, but the packets are timed as ${byTiming[0]} and read so; \`model\` overrides`;
  if (byId) warn?.({ code: "ignored", message });
  return byTiming[0];
}

function modelByLayout(data: Uint8Array): VelodyneModel | undefined {
  const highestBank = Math.max(...Array.from({ length: BLOCKS }, (_, block) => bankOf(data, block)));
  return highestBank > 1 ? "VLS-128" : highestBank === 1 ? "HDL-64E" : undefined;
}

// The median over neighbours, or NaN. Azimuths show where a packet was dropped, which would mimic a slower model.
function measureCycleTime(packets: readonly Packet[]): number {
  const times: number[] = [];
  for (let i = 1; i < packets.length && times.length < SAMPLED_PACKETS; i++) {
    const [earlier, later] = [packets[i - 1].data, packets[i].data];
    const within = turnBetween(azimuthOf(earlier, 0), azimuthOf(earlier, BLOCKS - 1));
    const across = turnBetween(azimuthOf(earlier, BLOCKS - 1), azimuthOf(later, 0));
    if (across < within / 2) times.push(clockBetween(earlier, later) / (isDualReturn(earlier) ? BLOCKS / 2 : BLOCKS));
  }
  return times.sort((a, b) => a - b)[times.length >> 1] ?? Number.NaN;
}
