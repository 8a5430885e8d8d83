import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { Datatype, decodePcd, encodePcd, fromColumns, memorySink, readCloud, writeCloud } from "../../../index.js";
import { Threads } from "../../../src/pool/threads.js";
import { portWorkers } from "../../support/workers.js";

const POINTS = 150_000;
const axis = (step) => Float32Array.from({ length: POINTS }, (_, n) => Math.sin(n * step) * 90);
const CLOUD = fromColumns({ x: axis(1), y: axis(2), z: axis(3), label: Int32Array.from(axis(4)) });
const hashOf = (bytes) => createHash("sha1").update(bytes).digest("hex");

async function written(format, cloud, options) {
  const sink = memorySink(`a.${format}`);
  const { losses } = await writeCloud(sink, cloud, { encoding: "ascii", ...options });
  return { bytes: sink.bytes(), losses };
}

async function outcomeOf(bytes, options) {
  const warnings = [];
  const onWarning = ({ message }) => warnings.push(message);
  return readCloud(bytes, { ...options, onWarning }).then(
    ({ fields, data }) => ({ fields, hash: hashOf(data), warnings }),
    ({ code, message }) => ({ code, message, warnings }),
  );
}

/** `running()` gives options whose workers have been started, as an earlier and larger job would have. */
function runningWorkers() {
  const { startWorker, seen } = portWorkers();
  function running() {
    new Threads({ jobs: 3, startWorker }).expect(1000);
    return { jobs: 3, startWorker };
  }
  return { running, seen };
}

/** The text with one line changed. Lines count from 1. */
function withLine(bytes, number, change) {
  const lines = new TextDecoder().decode(bytes).split("\n");
  return new TextEncoder().encode(lines.with(number - 1, change(lines[number - 1])).join("\n"));
}

test.each(["pcd", "ply", "csv"])("%s is written and read alike on any number of threads", async (format) => {
  const { running, seen } = runningWorkers();
  const { bytes } = await written(format, CLOUD, { jobs: 1 });
  expect(hashOf((await written(format, CLOUD, running())).bytes)).toBe(hashOf(bytes));

  const faults = {
    none: bytes,
    blank: withLine(bytes, 70_000, (line) => `\n${line}`),
    word: withLine(bytes, 100_000, (line) => `oops${line}`),
    cut: bytes.subarray(0, bytes.length - 30),
    more: withLine(bytes, 5000, (line) => Array(20_000).fill(line).join("\n")),
  };
  const outcomes = {};
  for (const [name, input] of Object.entries(faults)) {
    // Windows that are shorter than a block are read without any task.
    outcomes[name] = await outcomeOf(input, { format, jobs: 1, batchBytes: 100_000 });
    expect(await outcomeOf(input, { format, ...running() }), name).toEqual(outcomes[name]);
  }
  expect(await outcomeOf(bytes, { format, ...running(), batchBytes: 2 ** 20 })).toEqual(outcomes.none);
  expect([outcomes.none.hash, outcomes.blank.hash]).toEqual([hashOf(CLOUD.data), hashOf(CLOUD.data)]);
  expect(outcomes.word.message).toContain("line 100000 has");
  expect(seen.tasks).toEqual(expect.arrayContaining(["printText", "scanText"]));
});

test("a late value that needs float64 widens its column, whichever thread sees it", async () => {
  const { running, seen } = runningWorkers();
  const bytes = withLine((await written("csv", CLOUD)).bytes, 90_000, () => "1.00000000001,2,3,4");
  const { fields } = await readCloud(bytes, { format: "csv", ...running() });
  expect(fields.map(({ datatype }) => datatype)).toEqual([...Array(3).fill(Datatype.FLOAT64), Datatype.INT32]);
  expect(seen.tasks).toContain("surveyText");
});

test("blocks give the bytes of encodePcd, and report the NaNs of a field once", async () => {
  const bits = Uint32Array.from({ length: POINTS }, (_, n) => (n % 40_000 === 39_999 ? 0x7fc0_0123 : 0));
  const cloud = fromColumns({ x: axis(1), odd: new Float32Array(bits.buffer) });
  const { bytes, losses } = await written("pcd", cloud, runningWorkers().running());
  expect(hashOf(bytes)).toBe(hashOf(encodePcd(cloud, { encoding: "ascii" })));
  expect(losses).toMatchObject([{ kind: "nan-bits", field: "odd" }]);
  expect(decodePcd(bytes).width).toBe(POINTS);
});

test("a file of a few megabytes starts no thread", async () => {
  const { startWorker, seen } = portWorkers();
  await readCloud((await written("pcd", CLOUD, { jobs: 4, startWorker })).bytes, { jobs: 4, startWorker });
  expect(seen.started).toBe(0);
});
