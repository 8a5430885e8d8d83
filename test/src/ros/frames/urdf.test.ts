import { expect, test } from "vitest";
import { parseUrdf } from "../../../../index.js";
import { refusal } from "../../../support/tools.js";
import { expectPose, joint, urdfOf } from "./support.js";

const OPTICAL = urdfOf(`
  ${joint("base", "camera")}
  ${joint("camera", "optical", `<origin xyz=" 1\t2e0\n+3" rpy="${-Math.PI / 2} 0 ${-Math.PI / 2}"/>`)}
  ${joint("base", "wheel", "", "continuous")}
  <!-- ${joint("base", "old")} -->
  <xacro:left_over_by_xacro name="a"/>
  <transmission><joint name="to_wheel"/></transmission>`);

test.each([
  ["text", `\n${OPTICAL}`],
  ["UTF-8 with a mark", Buffer.from(`\ufeff${OPTICAL}`)],
  ["UTF-16", Buffer.from(`\ufeff${OPTICAL}`, "utf16le")],
])("reads the fixed joints from %s", async (_, urdf) => {
  const tree = await parseUrdf(urdf);
  expect(tree.frames).toEqual(["base", "camera", "optical"]);
  expectPose(tree.lookup("base", "optical"), [1, 2, 3], [-0.5, 0.5, -0.5, 0.5]);
});

test.each([
  [urdfOf(`<xacro:include filename="a"/>${joint("a", "b")}`), "unsupported", /expand it first/],
  [urdfOf(joint("a", "b", '<origin xyz="$(arg x) 0 0"/>')), "unsupported", /joint "to_b".*xacro/],
  [urdfOf(joint("a", "b", '<origin xyz="1,5 0 0"/>')), "bad-data", /xyz must be 3 numbers/],
  [urdfOf(joint("a", "b") + joint("c", "b")), "bad-data", /already the child/],
  [urdfOf('<joint name="j" type="fixed"/>'), "bad-data", /no <parent/],
  [OPTICAL.slice(0, -20), "bad-data", /not XML/],
  ["<sdf/>", "bad-header", /no URDF/],
  ["robot.urdf", "bad-header", /expected the XML/],
])("refuses what it cannot read (%#)", async (urdf, code, message) => {
  await expect(parseUrdf(urdf)).rejects.toThrow(refusal(code, message));
});

const LINKS = '<link name="a"/><link name="b"/>';
const PLACED = joint("a", "b", '<origin xyz="1 2 3"/>');
const robot = (more = "", joints = PLACED) => `<robot name="r">${LINKS}${more}${joints}</robot>`;

// urdfdom 3.0's check_urdf accepts each of these.
test.each([
  ["a comment before the declaration", `<!-- licence -->\n<?xml version="1.0"?>${robot()}`],
  ["a declaration inside", robot('<?xml version="1.0"?>')],
  ["dashes in a comment", robot("<!-- a -- b --->")],
  ["bare & and <", robot('<gazebo if="a&b<c">d & e<![CDATA[<f>]]></gazebo>')],
  ["no quotes", robot("", PLACED.replaceAll(/"(\w+)"/g, "$1"))],
  ["no space between attributes", robot("", joint("a", "b", `<origin rpy="0 0 0"xyz = '1 2 3'/>`))],
  ["entities", robot("", joint("a", "&#98;", '<origin xyz="1&#32;2&#x20;3"/>'))],
  ["other things around it", `<!DOCTYPE robot><a/>${robot()}${robot("", joint("a", "b"))}</robot>junk\0`],
  ["names that are special in JavaScript", robot("<constructor/><__proto__/>")],
  ["two origins", robot("", joint("a", "b", '<origin xyz="1 2 3"/><origin xyz="0 0 0"/>'))],
  ["xacro elements that nothing needs", robot('<xacro:include filename="x"/><xacro:property name="p" value="1"/>')],
  [
    "a link with two parents",
    robot(`<link name="c"/>${joint("a", "c")}`, PLACED + joint("c", "b").replace("to_b", "early")),
  ],
])("reads a URDF with %s, as ROS does", async (_, urdf) => {
  expectPose((await parseUrdf(urdf)).lookup("a", "b"), [1, 2, 3]);
});

test.each([
  [robot("\n\n<a></b>"), "bad-data", /line 3 .* "<\/b>" does not close <a>/],
  [robot('<a b="1" b="2"/>'), "bad-data", /"b" twice/],
  [robot("<a b/>"), "bad-data", /the tag <a> goes on/],
  [robot("<!-- never closed"), "bad-data", /has no "-->"/],
  [robot().replace("</robot>", ""), "bad-data", /ends inside <robot>/],
  [robot("", joint("a", "b", '<xacro:insert_block name="origin"/>')), "unsupported", /expand it first/],
])("refuses a whole robot that is broken (%#)", async (urdf, code, message) => {
  await expect(parseUrdf(urdf)).rejects.toThrow(refusal(code, message));
});
