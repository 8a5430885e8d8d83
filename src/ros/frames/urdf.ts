import { parseFloat64 } from "../../bytes/decimal.js";
import type { LooseElement } from "../../bytes/loose-xml.js";
import { decodeDocument } from "../../bytes/text.js";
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
  const robot = await parseRobot(decodeDocument(urdf));
  const joints = robot.children.filter(({ name }) => name === "joint");
  // What ROS takes for a robot is read as ROS reads it. A fragment, which it would refuse, must leave no doubt.
  const isWhole = isWholeRobot(robot, joints);
  if (!isWhole) refuseXacro(robot.children, joints.length > 0 ? XACRO_DIRECTIVE : XACRO);
  const placing = new Map<string, LooseElement>();
  for (const joint of joints) {
    within(joint, () => {
      const type = attributeOf(joint, "type") ?? "";
      if (!JOINT_TYPES.includes(type)) fail("bad-data", `its type ${quote(type)} is none of ${JOINT_TYPES.join(", ")}`);
      for (const end of ["parent", "child"]) {
        const link = linkAt(joint, end) || fail("bad-data", `it has no <${end} link="...">`);
        if (!isWhole) refuseExpression(link);
      }
      const child = linkAt(joint, "child");
      const rival = placing.get(child);
      if (rival && !isWhole) fail("bad-data", `link ${quote(child)} is already the child of another joint`);
      // ROS goes through the joints in the order of their names, and the last gives a link its parent.
      if (!rival || nameOf(joint) > nameOf(rival)) placing.set(child, joint);
    });
  }
  const tree = new TransformTree();
  for (const [child, joint] of placing) {
    if (joint.attributes.get("type") !== "fixed") continue;
    within(joint, () => tree.add(linkAt(joint, "parent"), child, poseOfJoint(joint)));
  }
  return tree;
}

async function parseRobot(document: string): Promise<LooseElement> {
  const text = document.trimStart();
  if (!text.startsWith("<")) fail("bad-header", `expected the XML of a URDF, not ${quote(text.split("\n", 1)[0])}`);
  const { findOutermost } = await import("../../bytes/loose-xml.js");
  return (
    findOutermost(document, "robot", "the URDF") ??
    fail("bad-header", "this is no URDF: its outermost element is not <robot>")
  );
}

/** Whether the joints join declared links only, and all of those but one, the root, are some joint's child. */
function isWholeRobot(robot: LooseElement, joints: readonly LooseElement[]): boolean {
  const links = new Set(robot.children.filter(({ name }) => name === "link").map(nameOf));
  const [parents, children] = ["parent", "child"].map((end) => joints.map((joint) => linkAt(joint, end)));
  // A xacro file often has a root link alone, and leaves all else to its macros.
  if (joints.length === 0) return false;
  return [...parents, ...children].every((link) => links.has(link)) && new Set(children).size === links.size - 1;
}

function within(joint: LooseElement, job: () => void): void {
  try {
    job();
  } catch (error) {
    throw located(error, `joint ${quote(nameOf(joint))}`);
  }
}

function nameOf({ attributes }: LooseElement): string {
  return attributes.get("name") ?? "";
}

// Of several, ROS reads the first.
function childOf({ children }: LooseElement, name: string): LooseElement | undefined {
  return children.find((child) => child.name === name);
}

function linkAt(joint: LooseElement, end: string): string {
  return childOf(joint, end)?.attributes.get("link") ?? "";
}

// Old versions of xacro left calls of unknown macros in their output, so not every such element counts.
function refuseXacro(elements: readonly LooseElement[], pattern: RegExp): void {
  const macro = elements.find(({ name }) => pattern.test(name));
  if (macro) fail("unsupported", `the URDF holds the xacro element ${quote(macro.name)}; ${EXPAND}`);
}

function refuseExpression(value: string): void {
  if (/\$[{(]/.test(value)) fail("unsupported", `${quote(value)} is a xacro expression; ${EXPAND}`);
}

function attributeOf(element: LooseElement, name: string): string | undefined {
  const value = element.attributes.get(name);
  if (value) refuseExpression(value);
  return value;
}

function numbersIn(origin: LooseElement, name: string, count: number): number[] | undefined {
  const text = attributeOf(origin, name);
  if (text === undefined) return undefined;
  const numbers = (text.match(/\S+/g) ?? []).map((word) => parseFloat64(word) ?? Number.NaN);
  if (numbers.length === count && numbers.every(Number.isFinite)) return numbers;
  return fail("bad-data", `its ${name} must be ${count} numbers, not ${quote(text)}`);
}

function poseOfJoint(joint: LooseElement): Pose {
  const origin = childOf(joint, "origin");
  // A macro may stand for the origin.
  if (!origin) refuseXacro(joint.children, XACRO);
  const position = (origin && numbersIn(origin, "xyz", 3)) ?? [0, 0, 0];
  const [angles, quaternion] = origin ? [numbersIn(origin, "rpy", 3), numbersIn(origin, "quat_xyzw", 4)] : [];
  if (angles && quaternion) fail("bad-data", "its origin has both rpy and quat_xyzw");
  return quaternion ? poseOf([...position, ...quaternion]) : poseFromAngles(position, angles ?? [0, 0, 0]);
}
