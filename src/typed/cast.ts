import type { Cloud } from "../cloud.js";
import { convertLayout, roundingLoss } from "../edit-fields.js";
import { fail, quote } from "../errors.js";
import { describeType, type Field, isColour, listFields } from "../field.js";
import { type LossOptions, reportingLosses } from "../report.js";
import { validateCloud } from "../validate.js";
import { checkPointType } from "./check-fields.js";
import { modify } from "./modify.js";
import type { Members, PointType, PointValues } from "./point-type.js";
import { fieldOfMember } from "./point-type.js";

/** What `cast` does about missing fields and rounding. */
export interface CastOptions<M extends Members> extends LossOptions {
  /** Values for the members that the cloud lacks. Without one, a missing member is an error. */
  defaults?: Partial<PointValues<M>>;
}

/**
 * A copy of the cloud in a point type's layout. Fields are found by name and converted to the nearest value of the
 * member's datatype, which counts as a loss; one outside its range is refused. Other fields are left behind.
 */
export function cast<M extends Members>(cloud: Cloud, type: PointType<M>, options: CastOptions<M> = {}): Cloud {
  validateCloud(cloud);
  checkPointType(type);
  const defaults: Readonly<Record<string, unknown>> = options.defaults ?? {};
  const sources = type.fields.map((wanted) => sourceOf(cloud, type, wanted, Object.hasOwn(defaults, wanted.name)));
  const result = reportingLosses(options, (report) =>
    convertLayout(cloud, sources, type, (field, error) => report(roundingLoss(field, error))),
  );
  for (const { name } of type.fields.filter((_, i) => !sources[i])) {
    for (const point of modify<Members>(result, type)) (point as Record<string, unknown>)[name] = defaults[name];
  }
  return result;
}

function sourceOf({ fields }: Cloud, type: PointType, wanted: Field, hasDefault: boolean): Field | undefined {
  const found = fieldOfMember(fields, type, wanted.name) ?? (isColour(wanted) ? fields.find(isColour) : undefined);
  if (!found && !hasDefault) {
    fail("field-mismatch", `field ${quote(wanted.name)} is missing (${listFields(fields)}); give it in { defaults }`);
  }
  if (found && found.count !== wanted.count) {
    fail("field-mismatch", `field ${quote(found.name)} is ${describeType(found)}, not ${describeType(wanted)}`);
  }
  return found;
}
