/** An XML element: attributes under `@name`, text under `#text`, and one child or a list for each kind of child. */
export type XmlElement = Readonly<Record<string, unknown>>;

/** The key of `<prototype>` children. The parser refuses that name, which is special in JavaScript. */
export const PROTOTYPE = "prototype#";

/** An element's children of one name, in order. */
export function childrenOf(element: XmlElement, name: string): XmlElement[] {
  // The parser gives an element without attributes as a string.
  return [element[name] ?? []]
    .flat()
    .map((child) => (typeof child === "object" ? (child as XmlElement) : { "#text": child }));
}
