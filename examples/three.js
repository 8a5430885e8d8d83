// Turns a cloud into three.js points. `toPoints` runs unchanged in a browser: add its result to your scene.
//   node examples/three.js
import { cast, column, pointType } from "pointfield";
import { openRecording } from "pointfield/node";
import { bounds, dropNonFinite } from "pointfield/ops";
import { BufferAttribute, BufferGeometry, Color, Points, PointsMaterial } from "three";

const Position = pointType({ x: "float32", y: "float32", z: "float32" });

/** The cloud's finite points, from blue at the bottom to red at the top. @param {import("pointfield").Cloud} cloud */
function toPoints(cloud) {
  // Whatever the layout, a cast gives x, y, z, x, y, z, ... as the GPU wants them.
  const finite = cast(dropNonFinite(cloud), Position);
  const positions = new Float32Array(finite.data.buffer, finite.data.byteOffset, 3 * finite.width);

  const { min, max } = bounds(finite);
  const colours = new Float32Array(positions.length);
  const colour = new Color();
  for (const [i, z] of column(finite, "z", "float32").entries()) {
    const height = (z - min[2]) / (max[2] - min[2] || 1);
    colour.setHSL(0.66 * (1 - height), 1, 0.5).toArray(colours, 3 * i);
  }

  const geometry = new BufferGeometry()
    .setAttribute("position", new BufferAttribute(positions, 3))
    .setAttribute("color", new BufferAttribute(colours, 3))
    .rotateX(-Math.PI / 2); // up is z in ROS, and y in three.js
  return new Points(geometry, new PointsMaterial({ size: 0.05, vertexColors: true }));
}

const recording = await openRecording("examples/sample.bag");
const { geometry } = toPoints(await recording.cloud({ index: 0 }));
geometry.computeBoundingSphere();
console.log(`${geometry.attributes.position.count} points within ${geometry.boundingSphere?.radius.toFixed(1)} m`);
