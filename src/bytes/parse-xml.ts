import { XMLParser, XMLValidator } from "fast-xml-parser";
import { fail, messageOf, printable } from "../errors.js";
import { PROTOTYPE, type XmlElement } from "./xml-element.js";

/** A document as the parent of its outermost element. No entity is expanded. `what` reads "the URDF". */
export function parseXml(document: string, what: string): XmlElement {
  const text = document.trimStart();
  const verdict = XMLValidator.validate(text);
  if (verdict !== true) {
    const line = verdict.err.line + document.slice(0, -text.length).split("\n").length - 1;
    fail("bad-data", `line ${line} of ${what} is not XML: ${printable(verdict.err.msg)}`);
  }
  const parser = new XMLParser({
    ignoreAttributes: false,
    attributeNamePrefix: "@",
    processEntities: false,
    parseTagValue: false,
    transformTagName: (name) => (name === "prototype" ? PROTOTYPE : name),
  });
  try {
    return parser.parse(text);
  } catch (error) {
    return fail("bad-data", `${what} is not XML: ${printable(messageOf(error))}`);
  }
}
