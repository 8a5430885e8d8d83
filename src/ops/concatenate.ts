import { allocate } from "../bytes/allocate.js";
import { type Cloud, pointCount, rowOf, withoutPointExtras } from "../cloud.js";
import { fail, printable, quote } from "../errors.js";
import { inOrderOf, signatureOf } from "../field.js";
import { repack } from "../kernels/repack.js";
import { validateCloud } from "../validate.js";

/**
 * All points in one row, with the layout and metadata of the first cloud that has any. The others need the same
 * fields, in any order and layout, and must not name another frame.
 */
export function concatenate(clouds: readonly Cloud[]): Cloud {
  if (!Array.isArray(clouds as unknown)) fail("bad-argument", "expected a list of clouds, as in concatenate([a, b])");
  for (const cloud of clouds) validateCloud(cloud);
  const filled = clouds.filter((cloud) => pointCount(cloud) > 0);
  const model = filled[0] ?? clouds[0] ?? fail("bad-argument", "there is no cloud to concatenate");
  const [frame, other] = new Set(filled.flatMap(({ frameId }) => frameId?.replace(/^\//, "") || []));
  if (other) fail("bad-argument", `the clouds are in frames ${quote(frame)} and ${quote(other)}; move them to one`);
  const total = filled.reduce((sum, cloud) => sum + pointCount(cloud), 0);
  const data = allocate(total * model.pointStep);
  let at = 0;
  for (const cloud of filled) {
    const sources = inOrderOf(cloud.fields, model.fields) ?? failMismatch(clouds, cloud, model);
    data.set(repack(cloud, sources, model, model.isBigEndian).data, at);
    at += pointCount(cloud) * model.pointStep;
  }
  return { ...rowOf(withoutPointExtras(model), total, data), isDense: filled.every((cloud) => cloud.isDense) };
}

function failMismatch(clouds: readonly Cloud[], ...pair: Cloud[]): never {
  const [own, wanted] = pair.map(
    (cloud) => `cloud ${clouds.indexOf(cloud)} has ${signatureOf(cloud.fields).join(", ")}`,
  );
  return fail("field-mismatch", `${printable(`${own}, but ${wanted}`)}; selectFields keeps those that they share`);
}
