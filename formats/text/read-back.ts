import type { Cloud, CloudHeader } from "../../src/cloud.js";
import { literalNames } from "../../src/codec/naming.js";
import { findChannels } from "../../src/colour.js";
import { arrayOver, Datatype, isBigInt, isFloat, typeNameOf } from "../../src/datatype.js";
import { quote } from "../../src/errors.js";
import { type Field, findField, isColour } from "../../src/field.js";
import { pack } from "../../src/kernels/repack.js";
import type { ReportLoss } from "../../src/report.js";
import { Survey } from "./survey.js";

const { FLOAT32 } = Datatype;

/** Works out the type that a column will be read back in, since text stores none. */
export class ReadBack {
  readonly survey = new Survey();
  #isFloat32Exact = true;

  add(cloud: Cloud, field: Field): void {
    const own = arrayOver(pack(cloud, [field]).data.slice(), field.datatype) as ArrayLike<number>;
    const values = isBigInt(field.datatype) ? Float64Array.from(own, Number) : new Float64Array(own);
    // A float32 is written with its own digits, so they need no test.
    const assume = (fits: boolean): void => {
      if (field.datatype === FLOAT32) this.survey.fitsFloat32 = this.survey.fitsAsCoordinate = fits;
    };
    assume(false);
    this.survey.add(new DataView(values.buffer), 0, values.BYTES_PER_ELEMENT, values.length);
    assume(true);
    if (field.datatype !== FLOAT32) {
      this.#isFloat32Exact &&= values.every((value) => Object.is(Math.fround(value), value));
    }
  }

  report({ name, datatype }: Field, found: Datatype, report: ReportLoss): void {
    if (isColour({ name, datatype: found, count: 1 }) && !isColour({ name, datatype, count: 1 })) {
      report({ kind: "field", field: name, message: `field ${quote(name)} is read back as a packed colour` });
      return;
    }
    // At the ends of 64 bits, the reader's trial may decide otherwise.
    const isDoubtful = !isFloat(found) && Math.max(-this.survey.least, this.survey.greatest) >= 2 ** 63;
    if (found === datatype && !isDoubtful) return;
    const type = typeNameOf(datatype);
    const fate = `field ${quote(name)} is read back as ${isDoubtful ? "any 64-bit type" : typeNameOf(found)}`;
    report({
      kind: "type",
      field: name,
      message: `text stores no types: ${fate}, unless \`columns\` gives it ${type}`,
    });
    if (found === FLOAT32 ? !this.#isFloat32Exact : found === Datatype.FLOAT64 && datatype === FLOAT32) {
      report({ kind: "precision", field: name, message: `${fate}, with the same digits but not the same bits` });
    }
  }
}

/** Reports the fields that were no colour's channels in the cloud, but will be in the columns that are `readBack`. */
export function reportNewColour(header: CloudHeader, readBack: readonly Field[], report: ReportLoss): void {
  const old = literalNames(header).includes("red") ? undefined : findChannels(header.fields);
  for (const { name } of findChannels(readBack) ?? []) {
    const field = findField(header.fields, name);
    if (field?.name !== name || old?.includes(field)) continue;
    report({ kind: "type", field: name, message: `field ${quote(name)} is read back as part of a colour` });
  }
}
