import { parseFloat64 } from "../../bytes/decimal.js";
import { decodeDocument } from "../../bytes/text.js";
import { childrenOf, type XmlElement } from "../../bytes/xml-element.js";
import type { Pose } from "../../cloud.js";
import { fail, located, quote } from "../../errors.js";
import { poseFromAngles, poseOf } from "../../rigid.js";
import { TransformTree } from "./tree.js";

const JOINT_TYPES = ["fixed", "revolute", "continuous", "prismatic", "floating", "planar"];
const XACRO = /^xacro:/;
const XACRO_DIRECTIVE = /^xacro:(include|macro|property|arg|if|unless|call|element|insert_block)$/;
const EXPAND = "expand it first: xacro robot.urdf.xacro > robot.urdf";

/** The fixed joints of a URDF, as static transforms. A joint that moves has no one pose, and is left out. */
export async function parseUrdf(urdf: Uint8Array | string): Promise<TransformTree> {
  const [robot] = childrenOf(await parseDocument(decodeDocument(urdf)), "robot");
  if (!robot) fail("bad-header", "this is no URDF: its outermost element is not <robot>");
  const joints = childrenOf(robot, "joint");
  // Old versions of xacro left calls of unknown macros in their output. ROS's parser passes over those.
  const macro =
    Object.keys(robot).find((name) => (joints.length > 0 ? XACRO_DIRECTIVE : XACRO).test(name)) ??
    joints.flatMap(Object.keys).find((name) => XACRO.test(name));
  if (macro) fail("unsupported", `the URDF holds the xacro element ${quote(macro)}; ${EXPAND}`);
  const tree = new TransformTree();
  const placed = new Set<string>();
  for (const joint of joints) {
    try {
      const type = attributeOf(joint, "type") ?? "";
      if (!JOINT_TYPES.includes(type)) fail("bad-data", `its type ${quote(type)} is none of ${JOINT_TYPES.join(", ")}`);
      const [parent, child] = ["parent", "child"].map(
        (end) => attributeOf(onlyChild(joint, end), "link") || fail("bad-data", `it has no <${end} link="...">`),
      );
      if (placed.has(child)) fail("bad-data", `link ${quote(child)} is already the child of another joint`);
      placed.add(child);
      if (type === "fixed") tree.add(parent, child, poseOfOrigin(onlyChild(joint, "origin")));
    } catch (error) {
      throw located(error, `joint ${quote(String(joint["@name"] ?? ""))}`);
    }
  }
  return tree;
}

async function parseDocument(document: string): Promise<XmlElement> {
  const text = document.trimStart();
  if (!text.startsWith("<")) fail("bad-header", `expected the XML of a URDF, not ${quote(text.split("\n", 1)[0])}`);
  return (await import("../../bytes/parse-xml.js")).parseXml(document, "the URDF");
}

function onlyChild(element: XmlElement, name: string): XmlElement {
  const children = childrenOf(element, name);
  return children.length > 1 ? fail("bad-data", `it has ${children.length} <${name}> elements`) : (children[0] ?? {});
}

function attributeOf(element: XmlElement, name: string): string | undefined {
  const value = element[`@${name}`] as string | undefined;
  if (value && /\$[{(]/.test(value)) fail("unsupported", `${quote(value)} is a xacro expression; ${EXPAND}`);
  return value;
}

function numbersIn(origin: XmlElement, name: string, count: number): number[] | undefined {
  const text = attributeOf(origin, name);
  if (text === undefined) return undefined;
  const numbers = (text.match(/\S+/g) ?? []).map((word) => parseFloat64(word) ?? Number.NaN);
  if (numbers.length === count && numbers.every(Number.isFinite)) return numbers;
  return fail("bad-data", `its ${name} must be ${count} numbers, not ${quote(text)}`);
}

function poseOfOrigin(origin: XmlElement): Pose {
  const position = numbersIn(origin, "xyz", 3) ?? [0, 0, 0];
  const [angles, quaternion] = [numbersIn(origin, "rpy", 3), numbersIn(origin, "quat_xyzw", 4)];
  if (angles && quaternion) fail("bad-data", "its origin has both rpy and quat_xyzw");
  return quaternion ? poseOf([...position, ...quaternion]) : poseFromAngles(position, angles ?? [0, 0, 0]);
}
