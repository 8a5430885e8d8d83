import { type CloudHeader, pointCount } from "../cloud.js";
import { column } from "../columns.js";
import { counted, fail } from "../errors.js";
import { coordinateFields, isColour, listFields } from "../field.js";
import { colourPoints, colourSources } from "./colouring.js";
import { BACKGROUND, type Drawing, LONGEST_SIDE, type PictureOptions } from "./options.js";
import { Sample } from "./sample.js";

/** Draws an organized cloud with its rows and columns as the picture's. Only the points that show are held. */
export function drawImage(header: CloudHeader, { color, size }: PictureOptions): Drawing {
  if (pointCount(header) === 0 || header.height === 1) {
    const shape = header.width > 0 && header.height > 0 ? `one row of ${counted(header.width, "point")}` : "not one";
    fail("bad-argument", `\`view\` image needs an organized cloud, but this is ${shape}`);
  }
  const sources = colourSources(header.fields, color);
  if (sources.length === 0) fail("field-mismatch", `choose a field with \`color\`; ${listFields(header.fields)}`);
  const coordinates = coordinateFields(header.fields).filter(({ count }) => count === 1);
  const sample = new Sample([...coordinates, ...sources]);
  const shrink = Math.max(1, header.width / LONGEST_SIDE, header.height / LONGEST_SIDE);
  const { width, height } = size ?? {
    width: Math.ceil(header.width / shrink),
    height: Math.ceil(header.height / shrink),
  };
  const [columns, rows] = [Math.min(width, header.width), Math.min(height, header.height)];
  const pointOf = (held: number): number =>
    rescale(Math.floor(held / columns), rows, header.height) * header.width +
    rescale(held % columns, columns, header.width);
  let seen = 0;
  return {
    add(batch) {
      const indices: number[] = [];
      for (let held = sample.count; held < columns * rows && pointOf(held) < seen + pointCount(batch); held++) {
        indices.push(pointOf(held) - seen);
      }
      sample.add(batch, indices);
      seen += pointCount(batch);
    },
    finish() {
      const cloud = sample.take();
      const colours = colourPoints(cloud, color);
      const isMissing = new Uint8Array(cloud.width);
      for (const { name } of coordinates) {
        column(cloud, name, "float64").forEach((value, i) => {
          if (!Number.isFinite(value)) isMissing[i] = 1;
        });
      }
      // A camera has a colour even where it has no depth.
      const showsAll = isColour(sources[0]);
      if (!showsAll && !isMissing.includes(0)) {
        fail("out-of-range", "there is nothing to draw: every point has a NaN or infinite coordinate");
      }
      const data = new Uint8Array(3 * width * height);
      for (let y = 0, to = 0; y < height; y++) {
        for (let x = 0; x < width; x++) {
          const point = rescale(y, height, rows) * columns + rescale(x, width, columns);
          for (let c = 0; c < 3; c++)
            data[to++] = showsAll || !isMissing[point] ? colours[3 * point + c] : BACKGROUND[c];
        }
      }
      return { width, height, data };
    },
  };
}

/** Which of `to` cells lies under the middle of one of `from` cells. */
function rescale(index: number, from: number, to: number): number {
  return Math.floor(((index + 0.5) * to) / from);
}
