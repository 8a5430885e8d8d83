import { allocate } from "./bytes/allocate.js";
import { type Cloud, pointBytes, pointCount } from "./cloud.js";
import { readColumn, writeColumn } from "./columns.js";
import { datatypeOf, isFloat, type TypeName, typeNameOf } from "./datatype.js";
import { quote } from "./errors.js";
import { type Field, isColour, type Layout, packedLayout, requireField, valueType } from "./field.js";
import { validityFields } from "./finite.js";
import { convertValues } from "./kernels/convert.js";
import { copyRuns } from "./kernels/copy.js";
import { runBetween } from "./kernels/repack.js";
import { type Loss, type LossOptions, reportingLosses } from "./report.js";
import { validateCloud } from "./validate.js";

/** The cloud with only these fields, in this order. It shares the cloud's bytes; the rest becomes padding. */
export function selectFields(cloud: Cloud, names: readonly string[]): Cloud {
  const fields = names.map((name) => requireField(cloud.fields, name));
  const selected = { ...cloud, fields, isDense: staysDense(cloud, fields, fields) };
  validateCloud(selected);
  return selected;
}

/** The cloud with fields renamed, as in `{ reflectivity: "intensity" }`. It shares the cloud's bytes. */
export function renameFields(cloud: Cloud, names: Readonly<Record<string, string>>): Cloud {
  const changes = byField(cloud, names);
  const fields = cloud.fields.map((field) => ({ ...field, name: changes.get(field) ?? field.name }));
  const renamed = { ...cloud, fields, isDense: staysDense(cloud, cloud.fields, fields) };
  validateCloud(renamed);
  return renamed;
}

/**
 * A packed copy with fields converted, as in `{ x: "float32" }`. Values go to the nearest that the new type has,
 * which counts as a loss; one outside its range is refused.
 */
export function retypeFields(
  cloud: Cloud,
  types: Readonly<Record<string, TypeName>>,
  options: LossOptions = {},
): Cloud {
  validateCloud(cloud);
  const changes = byField(cloud, types);
  const layout = packedLayout(
    cloud.fields.map((field) => ({ ...field, datatype: datatypeOf(changes.get(field) ?? typeNameOf(field.datatype)) })),
  );
  return reportingLosses(options, (report) =>
    convertLayout(cloud, cloud.fields, layout, (field, error) => report(roundingLoss(field, error))),
  );
}

// `isDense` speaks of the coordinates, so it cannot vouch for other floats that take their place.
function staysDense(cloud: Cloud, sources: readonly (Field | undefined)[], fields: readonly Field[]): boolean {
  const [before, after] = [new Set(validityFields(cloud.fields)), new Set(validityFields(fields))];
  const isUnchecked = (source?: Field): boolean => !!source && isFloat(valueType(source)) && !before.has(source);
  return cloud.isDense && !fields.some((field, i) => after.has(field) && isUnchecked(sources[i]));
}

function byField<T>(cloud: Cloud, changes: Readonly<Record<string, T>>): Map<Field, T> {
  return new Map(Object.entries(changes).map(([name, change]) => [requireField(cloud.fields, name), change]));
}

/** A copy in `layout`, whose i-th field takes the values of `sources[i]`, or zeros where that is undefined. */
export function convertLayout(
  cloud: Cloud,
  sources: readonly (Field | undefined)[],
  layout: Layout,
  onRounded?: (field: Field, largestError: number) => void,
): Cloud {
  const pairs = layout.fields.flatMap((to, i) => (sources[i] ? [{ from: sources[i], to }] : []));
  const keepsBits = ({ from, to }: { from: Field; to: Field }): boolean =>
    from.datatype === to.datatype || (isColour(from) && isColour(to));
  const { fields, pointStep } = layout;
  const data = allocate(pointCount(cloud) * pointStep);
  const isDense = staysDense(cloud, sources, fields);
  const result = { ...cloud, fields, pointStep, rowStep: cloud.width * pointStep, isBigEndian: false, isDense, data };
  const runs = pairs.filter(keepsBits).map(({ from, to }) => runBetween(cloud, from, result, to));
  copyRuns(pointBytes(cloud), data, runs, pointCount(cloud));
  for (const { from, to } of pairs.filter((pair) => !keepsBits(pair))) {
    const { values, largestError } = convertValues(readColumn(cloud, from), valueType(to), from);
    writeColumn(result, to, values);
    if (largestError > 0) onRounded?.(to, largestError);
  }
  return result;
}

/** The loss of having rounded a field to its datatype. */
export function roundingLoss({ name, datatype }: Field, largestError: number): Loss {
  const amount = Number(largestError.toPrecision(3));
  const message = `field ${quote(name)} lost precision as ${typeNameOf(datatype)}: values moved by up to ${amount}`;
  return { kind: "precision", field: name, message };
}
