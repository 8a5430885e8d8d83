import { fail, quote } from "../errors.js";

// ROS reads a URDF with TinyXML, which takes much that is no XML: a declaration anywhere, `--` in a comment, a bare `&`,
// a value without quotes, anything after the last element. `fast-xml-parser` either refuses these or checks nothing.

/** An element, without its text. */
export interface LooseElement {
  readonly name: string;
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: LooseElement[];
}

const NAME = String.raw`[A-Za-z_\u0080-\uffff][\w.:\u0080-\uffff-]*`;
const START_TAG = new RegExp(String.raw`<\s*(${NAME})`, "y");
const ATTRIBUTE = new RegExp(String.raw`\s*(${NAME})\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"'/>]+))`, "y");
const TAG_END = /\s*(\/?)>/y;
const END_TAG = /<\/([^\s>]*)\s*>/y;
/** What opens and closes each thing that is passed over. The last is for a declaration, a DOCTYPE and any unknown tag. */
const SKIPPED = [
  ["<!--", "-->"],
  ["<![CDATA[", "]]>"],
  ["<", ">"],
];
const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** A document's first outermost element of this name, read as leniently as TinyXML does. `what` reads "the URDF". */
export function findOutermost(text: string, wanted: string, what: string): LooseElement | undefined {
  const open: LooseElement[] = [];
  let at = 0;

  function take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match;
  }

  function refuse(problem: string): never {
    return fail("bad-data", `line ${text.slice(0, at).split(/\r\n?|\n/).length} of ${what} is not XML: ${problem}`);
  }

  /** Returns the element that the tag closes, if it closes one. */
  function readTag(): LooseElement | undefined {
    const closing = open.length > 0 && take(END_TAG);
    if (closing) {
      const element = open.pop() as LooseElement;
      return closing[1] === element.name ? element : refuse(`${quote(closing[0])} does not close <${element.name}>`);
    }
    const name = take(START_TAG)?.[1];
    if (name === undefined) {
      const [start, end] = SKIPPED.find(([opening]) => text.startsWith(opening, at)) as string[];
      const last = text.indexOf(end, at + start.length);
      at = last < 0 ? refuse(`${quote(start)} has no ${quote(end)}`) : last + end.length;
      return undefined;
    }
    const attributes = new Map<string, string>();
    for (let match = take(ATTRIBUTE); match; match = take(ATTRIBUTE)) {
      if (attributes.has(match[1])) refuse(`<${name}> has ${quote(match[1])} twice`);
      attributes.set(match[1], expandEntities(match[2] ?? match[3] ?? match[4]));
    }
    const [, slash] = take(TAG_END) ?? refuse(`the tag <${name}> goes on with ${quote(text.slice(at, at + 20))}`);
    const element = { name, attributes, children: [] };
    open.at(-1)?.children.push(element);
    if (slash) return element;
    open.push(element);
    return undefined;
  }

  for (at = text.indexOf("<"); at >= 0; at = text.indexOf("<", at)) {
    const closed = readTag();
    if (open.length === 0 && closed?.name === wanted) return closed;
  }
  at = text.length;
  return open.length > 0 ? refuse(`it ends inside <${open.at(-1)?.name}>`) : undefined;
}

function expandEntities(value: string): string {
  return value.replace(/&(?:(amp|lt|gt|quot|apos)|#(\d+|x[\da-fA-F]+));/g, (whole, name?: string, digits?: string) => {
    if (name) return ENTITIES[name];
    const code = Number(`0${digits}`);
    return code <= 0x10ffff ? String.fromCodePoint(code) : whole;
  });
}
