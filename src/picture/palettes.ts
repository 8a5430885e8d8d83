import { quantilesOf } from "./quantiles.js";

const NO_VALUE = [128, 132, 140];
// Lightness rises steadily, from a blue that still shows on a dark ground.
const RAMP = [
  [72, 64, 176],
  [48, 122, 200],
  [36, 172, 172],
  [122, 208, 104],
  [255, 232, 84],
];
const CLIPPED_SHARE = 0.02;
const GOLDEN_ANGLE = 137.508;

/** Three bytes for each value, along a ramp that spans all but the outermost values. */
export function rampColours(values: Float64Array): Uint8Array {
  const quantile = quantilesOf(values);
  const clipped = quantile(CLIPPED_SHARE) < quantile(1 - CLIPPED_SHARE) ? CLIPPED_SHARE : 0;
  const [low, high] = [quantile(clipped), quantile(1 - clipped)];
  const colours = new Uint8Array(3 * values.length);
  for (let i = 0; i < values.length; i++) {
    const share = values[i] === low && low === high ? 0.5 : (values[i] - low) / (high - low);
    const place = Math.min(Math.max(share, 0), 1) * (RAMP.length - 1);
    const stop = Math.min(Math.floor(place), RAMP.length - 2);
    for (let c = 0; c < 3; c++) {
      colours[3 * i + c] = Number.isNaN(place)
        ? NO_VALUE[c]
        : RAMP[stop][c] + (place - stop) * (RAMP[stop + 1][c] - RAMP[stop][c]);
    }
  }
  return colours;
}

/** Three bytes for each label. A label has the same colour in every cloud, and 0 is grey. */
export function labelColours(labels: Float64Array): Uint8Array {
  const colours = new Uint8Array(3 * labels.length);
  for (let i = 0; i < labels.length; i++) {
    const label = labels[i];
    const hue = ((Math.abs(label) * GOLDEN_ANGLE + 70) % 360) / 60;
    const darkest = label % 2 === 0 ? 60 : 95;
    for (let c = 0; c < 3; c++) {
      const turn = (5 - 2 * c + hue) % 6;
      const fall = Math.max(0, Math.min(turn, 4 - turn, 1));
      colours[3 * i + c] = label === 0 || Number.isNaN(hue) ? NO_VALUE[c] : 240 - fall * (240 - darkest);
    }
  }
  return colours;
}
