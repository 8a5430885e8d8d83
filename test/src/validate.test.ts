import { expect, test } from "vitest";
import { fromColumns, mergeRgb, splitRgb, validateCloud } from "../../index.js";
import { refusal } from "../support/tools.js";

const cloud = fromColumns({ x: Float32Array.of(1, 2, 3, 4) });
const [x] = cloud.fields;
const withField = (change) => ({ fields: [{ ...x, ...change }] });

test.each([
  [{ pointStep: 4.5 }, /the point step is 4.5, not a whole/],
  [{ pointStep: -4 }, /the point step is -4, not a whole/],
  [{ fields: [x, x] }, /"x" appears twice/],
  [withField({ name: undefined }), /has no name/],
  [withField({ datatype: 12 }), /has datatype 12/],
  [withField({ count: 0 }), /has count 0/],
  [withField({ count: 0.5 }), /has count 0.5/],
  [withField({ offset: -1 }), /has offset -1/],
  [withField({ offset: 1 }), /at offset 1\) ends outside its point of 4 bytes/],
  [{ width: -1 }, /width -1 and height 1 must be whole/],
  [{ height: 0.5 }, /width 4 and height 0.5 must be whole/],
  [{ data: new Float32Array(16) }, /must be a Uint8Array/],
  [{ data: new Uint8Array(15) }, /only 15 bytes; .* need 16/],
  [{ width: 2, height: 2, rowStep: 7 }, /row step is 7, but a row of 2 points takes 8/],
  [{ width: 2, height: 2, rowStep: 9 }, /only 16 bytes; .* need 17/],
])("a cloud with %j is refused", (change, message) => {
  expect(() => validateCloud({ ...cloud, ...change })).toThrow(refusal("bad-layout", message));
});

test.each([{ rowStep: 0 }, { width: 1, height: 2, rowStep: 12 }, { width: 0, height: 2, rowStep: 99 }])(
  "a cloud with %j is accepted",
  (change) => {
    expect(() => validateCloud({ ...cloud, ...change })).not.toThrow();
  },
);

test.each([mergeRgb, splitRgb])("%o names the fields of a cloud that has no colour", (edit) => {
  expect(() => edit(cloud)).toThrow(refusal("field-mismatch", /\bx\b/));
});
