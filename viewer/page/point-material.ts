import { ShaderMaterial } from "three";

const vertexShader = `
uniform float size;
varying vec3 tint;
void main() {
  tint = color;
  gl_PointSize = size;
  gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
}`;

// Points of a few pixels stay square, since rounding them would leave nothing.
const fragmentShader = `
uniform float size;
varying vec3 tint;
void main() {
  float radius = size > 3.0 ? 2.0 * length(gl_PointCoord - 0.5) : 0.0;
  if (radius > 1.0) discard;
  gl_FragColor = vec4(tint * (1.0 - 0.25 * radius * radius), 1.0);
}`;

/** Draws points as discs of `uniforms.size` pixels, whose darker rims keep them apart. Colours are already sRGB. */
export function pointMaterial(): ShaderMaterial {
  return new ShaderMaterial({ vertexShader, fragmentShader, vertexColors: true, uniforms: { size: { value: 1 } } });
}
