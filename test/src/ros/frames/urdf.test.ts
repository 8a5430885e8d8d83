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
