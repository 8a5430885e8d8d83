import { readFileSync, writeFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { createProgram } from "../../../cli/program.js";
import { withFlags } from "../../../cli/terminal.js";
import { column, openRecording, readCloud } from "../../../node.js";
import { buildBag } from "../../support/bags.js";
import { scratch } from "../../support/tools.js";
import { received } from "./sensor.js";

// All that a new codec changes outside its own folder: its place in the list.
vi.mock("../../../formats/built-in.js", async (original) => {
  const { formats, sensors } = (await original()).BUILT_IN;
  const [{ toyFormat }, { toySensor }] = [await import("./format.js"), await import("./sensor.js")];
  return { BUILT_IN: { formats: [...formats, toyFormat], sensors: [...sensors, toySensor] } };
});

/** Runs the command line in this process, and gives all that it prints. */
async function pointfield(...args) {
  let said = "";
  const spies = [process.stdout, process.stderr].map((stream) =>
    vi.spyOn(stream, "write").mockImplementation((text) => {
      said += text;
      return true;
    }),
  );
  try {
    await createProgram("0").parseAsync(args, { from: "user" });
  } catch (error) {
    said += withFlags(error.message);
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
  return said;
}

function files() {
  const path = scratch();
  writeFileSync(path("a.toy"), Uint8Array.of(9, 9, 1, 2));
  const messages = [{ conn: 0, time: 1n, data: Uint8Array.of(2, 4) }];
  writeFileSync(path("a.bag"), buildBag([{ topic: "/ticks", type: "toy_msgs/Ticks" }], [messages]));
  return path;
}

const xsOf = async (path, options) => [...column(await readCloud(path, options), "x")];

test("a sensor's option becomes a flag, and reaches it with nothing that is not its own", async () => {
  const path = files();
  await pointfield("convert", path("a.bag"), path("a.pcd"), "--tick-size", "0.25", "--drop-nan", "--skip-damaged");
  expect(await xsOf(path("a.pcd"))).toEqual([0.5, 1]);
  expect(received.sort()).toEqual(["limits", "onWarning", "tickSize"]);
  expect(await pointfield("info", path("a.bag"), "--tick-size", "2", "--stats")).toMatch(/x +float32 +1 +0 +4 +8/);
  expect([...column(await (await openRecording(path("a.bag"))).cloud({ tickSize: 3 }), "x")]).toEqual([6, 12]);
});

test("so do the options of a format's reader and writer", async () => {
  const path = files();
  await pointfield("convert", path("a.toy"), path("b.toy"), "--skip-bytes", "2", "--banner", "AB");
  expect([...readFileSync(path("b.toy"))]).toEqual([65, 66, 1, 2]);
  expect(await xsOf(path("a.toy"), { skipBytes: 3 })).toEqual([2]);
});

test.for(["convert", "info", "check", "diff", "segment", "types", "view"])(
  "the help of %s has their group",
  async (command) => {
    expect(await pointfield(command, "--help")).toMatch(
      /^Toys:\n {2}--tick-size <metres> +the length of one tick\n {2}--skip-bytes <N> /m,
    );
  },
);

test("their text is parsed, their absence advised, and their being unused or misspelled told", async () => {
  const path = files();
  const convert = (input, ...flags) => pointfield("convert", path(input), path("a.pcd"), ...flags);
  expect(await convert("a.bag", "--tick-size", "none")).toMatch(/--tick-size.*Expected a number above 0/);
  expect(await convert("a.bag")).toMatch(/ticks have no length; give --tick-size$/);
  expect(await convert("a.toy", "--tick-size", "1")).toMatch(
    "warning: --tick-size has no effect from toy to pcd: it is for toy ticks",
  );
  const onWarning = vi.fn();
  await readCloud(path("a.toy"), { skipbyte: 1, onWarning });
  expect(onWarning.mock.calls).toEqual([
    [{ code: "ignored", message: expect.stringContaining("did you mean `skipBytes`?") }],
  ]);
});
