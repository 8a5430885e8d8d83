import { fail } from "../../../src/errors.js";
import { VLP_32C_ELEVATIONS, VLP_32C_ROTATIONS, VLS_128_ELEVATIONS, VLS_128_ROTATIONS } from "./angles.js";
import type { VelodyneModel } from "./options.js";
import { azimuthOf, BLOCKS, bankOf, RETURN_MODE_AT } from "./packet.js";

/** A cycle is the blocks that share an azimuth. Times are in microseconds. */
export interface Timing {
  readonly cycleTime: number;
  /** When a channel fires within its cycle. A channel is a reading's place, counted on through the banks. */
  firingTime(channel: number): number;
}

/** What is published of a model. */
export interface Model extends Timing {
  readonly lasers: number;
  readonly productIds: readonly number[];
  /** Metres for each unit of distance. */
  readonly resolution: number;
  /** A laser's elevation and rotation in degrees. Absent where every unit is different. */
  angles?(laser: number): [number, number];
}

const VLP_16: Model = {
  lasers: 16,
  productIds: [0x22],
  resolution: 0.002,
  cycleTime: 110.592,
  firingTime: (channel) => (channel >> 4) * 55.296 + (channel % 16) * 2.304,
  angles: (laser) => [laser % 2 ? laser : laser - 15, 0],
};

/** Every model. */
export const MODELS: Readonly<Record<VelodyneModel, Model>> = {
  "VLP-16": VLP_16,
  "VLP-16-HiRes": { ...VLP_16, productIds: [0x24], angles: (laser) => [((laser % 2 ? laser : laser - 15) * 2) / 3, 0] },
  "HDL-32E": {
    lasers: 32,
    productIds: [0x21],
    resolution: 0.002,
    cycleTime: 46.08,
    firingTime: (channel) => channel * 1.152,
    angles: (laser) => [Math.round((((laser >> 1) - (laser % 2 ? 7 : 23)) * 400) / 3) / 100, 0],
  },
  "VLP-32C": {
    lasers: 32,
    productIds: [0x28],
    resolution: 0.004,
    cycleTime: 55.296,
    firingTime: (channel) => (channel >> 1) * 2.304,
    angles: (laser) => [VLP_32C_ELEVATIONS[laser], VLP_32C_ROTATIONS[laser]],
  },
  "HDL-64E": {
    lasers: 64,
    productIds: [],
    resolution: 0.002,
    cycleTime: 48,
    firingTime: (channel) => ((channel % 32) >> 2) * 6 + [0, 1.26, 2.46, 3.66][channel % 4],
  },
  "VLS-128": {
    lasers: 128,
    productIds: [0xa1, 0x63],
    resolution: 0.004,
    // As the clock of a real unit shows. Drivers take 53.3.
    cycleTime: 55.3,
    // Eight fire at once, there is a rest half way, and the azimuth is read after the first have fired.
    firingTime: (channel) => ((channel >> 3) + (channel >> 6)) * 2.665 - 7,
    angles: (laser) => [VLS_128_ELEVATIONS[laser], VLS_128_ROTATIONS[laser % 8]],
  },
};

const HDL_64E_DUAL: Timing = {
  cycleTime: 57.6,
  firingTime: (channel) => ((channel % 32) >> 2) * 7.2 + [0, 1.3, 2.5, 3.7][channel % 4],
};

// The first HDL-64E fires one bank at a time, a million readings a second. Times within a bank are not known.
const HDL_64E_S1: Timing = { cycleTime: 32, firingTime: () => 0 };

// Return modes, as VeloView lists them. The last two are the VLS-128's, and take three blocks for each bank.
const [DUAL_RETURN, TRIPLE_RETURN, DUAL_WITH_CONFIDENCE] = [0x39, 0x3a, 0x3b];

/** How the blocks of one packet belong together. */
export interface Arrangement {
  readonly timing: Timing;
  readonly blocksPerCycle: number;
  readonly cycles: number;
  /** How many blocks hold returns of the same firings. */
  readonly echoes: number;
  /** How many blocks lie from one of those to the next. */
  readonly echoStep: number;
  /** Whether every third block holds confidence bits in place of readings. */
  readonly hasConfidence: boolean;
}

/** Whether a packet of a model with one bank has each firing twice. Old firmware has no byte to say so. */
export function isDualReturn(data: Uint8Array): boolean {
  return azimuthOf(data, 0) === azimuthOf(data, 1) && (data[RETURN_MODE_AT] === DUAL_RETURN || turnsEvery(data, 2));
}

function turnsEvery(data: Uint8Array, blocks: number): boolean {
  for (let block = 1; block < BLOCKS; block++) {
    if ((azimuthOf(data, block) === azimuthOf(data, block - 1)) === (block % blocks === 0)) return false;
  }
  return true;
}

/** The arrangement of a packet, which follows the return mode. */
export function arrangementOf(data: Uint8Array, model: Model): Arrangement {
  if (model.lasers === 128) return arrangementOf128(data, model);
  if (model.lasers !== 64) return isDualReturn(data) ? dual(data, model, 1) : arranged(model, 1);
  if (turnsEvery(data, 4)) return dual(data, HDL_64E_DUAL, 2);
  const isPaired = bankOf(data, 0) !== bankOf(data, 1) && bankOf(data, 2) !== bankOf(data, 3);
  return isPaired ? arranged(model, 2) : arranged(HDL_64E_S1, 1);
}

function arrangementOf128(data: Uint8Array, timing: Timing): Arrangement {
  const mode = data[RETURN_MODE_AT];
  if (mode === DUAL_RETURN) return dual(data, timing, 4);
  if (mode === TRIPLE_RETURN) return arranged(timing, 12, 3);
  if (mode === DUAL_WITH_CONFIDENCE) return { ...arranged(timing, 12, 2), hasConfidence: true };
  if (repeatsFirstBank(data)) {
    fail("unsupported", `return mode 0x${mode.toString(16)} has several blocks for each bank, of unknown meaning`);
  }
  return arranged(timing, 4);
}

// A bank's second return follows either its first, or the first of every bank.
function dual(data: Uint8Array, timing: Timing, banks: number): Arrangement {
  return arranged(timing, 2 * banks, 2, repeatsFirstBank(data) ? 1 : banks);
}

function repeatsFirstBank(data: Uint8Array): boolean {
  return bankOf(data, 0) >= 0 && bankOf(data, 1) === bankOf(data, 0);
}

function arranged(timing: Timing, blocksPerCycle: number, echoes = 1, echoStep = 1): Arrangement {
  const cycles = Math.floor(BLOCKS / blocksPerCycle);
  return { timing, blocksPerCycle, cycles, echoes, echoStep, hasConfidence: false };
}
