import { expect } from "vitest";

const bytesOf = (view) => Buffer.from(view.buffer, view.byteOffset, view.byteLength);

// Comparing typed arrays element by element would take much of the tests' time. Those that differ still go that way.
expect.addEqualityTesters([
  (a, b) => (ArrayBuffer.isView(a) && a.constructor === b?.constructor && bytesOf(a).equals(bytesOf(b))) || undefined,
]);
