import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { pointfield, ROOT } from "../support/tools.js";
import { consumer } from "./consumer.js";

const PROGRAM = `import { openRecording, writeRecording } from "pointfield/node";
import type { Topics } from "./messages.js";
const recording = await openRecording<Topics>("sample.bag");
for await (const { topic, message } of recording.messages({ topic: "/points" })) {
  await writeRecording<Topics>("a.bag", [{ topic, type: "", logTime: 1n, message }]);
  await writeRecording<Topics>("a.bag", [{ topic, type: "", logTime: 1n, message: { ...message, width: "1" } }]);
}
recording.messages({ topic: "/pints" });`;

test("what `pointfield types` prints types a recording, and a mistake is a short error", () => {
  const at = consumer({
    "main.ts": PROGRAM,
    "messages.ts": pointfield("types", `${ROOT}/examples/sample.bag`).stdout,
  });
  const flags = "--strict --noEmit --skipLibCheck --target es2022 --module nodenext main.ts".split(" ");
  const { stdout } = spawnSync(`${ROOT}/node_modules/.bin/tsc`, flags, { cwd: at(), encoding: "utf8" });
  const errors = stdout.trim().split(/\n(?! )/);
  expect(errors).toEqual([
    expect.stringMatching(/^main.ts\(6,.*'string' is not assignable to type 'number'/s),
    expect.stringMatching(/^main.ts\(8,.*"\/pints".*"\/points"/),
  ]);
  for (const error of errors) expect(error.split("\n").length).toBeLessThanOrEqual(3);
});
