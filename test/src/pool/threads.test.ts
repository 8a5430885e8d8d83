import { setTimeout as sleep } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { TASKS } from "../../../formats/tasks.js";
import { fail, PointfieldError } from "../../../src/errors.js";
import { serve } from "../../../src/pool/serve.js";
import { Threads } from "../../../src/pool/threads.js";
import { portWorkers } from "../../support/workers.js";

const HERE = { name: "echo", run: (input) => ({ ...input, place: "here" }) };
const THERE = {
  async run(input) {
    if (input.fault === "damage") fail("corrupt", "byte 7 is wrong");
    if (input.fault === "bug") throw new RangeError("a bug");
    if (input.fault === "hang") await new Promise(() => {});
    return { ...input, place: "there" };
  },
};
const echoWorkers = () => portWorkers((port) => serve(port, { echo: async () => THERE }));
const LONG = { ms: 1000 };
const signal = new AbortController().signal;

/** Threads whose one worker is ready and idle. */
async function warm(options = {}) {
  const { startWorker, seen } = echoWorkers();
  await new Threads({ jobs: 1, startWorker, signal }).run(HERE, {}, LONG);
  return { threads: new Threads({ jobs: 2, startWorker, ...options }), startWorker, seen };
}

test("each task stands in the table under its own name", async () => {
  for (const [name, load] of Object.entries(TASKS)) expect((await load()).name).toBe(name);
});

test("a small job starts no thread, and nor does a large one with one job", async () => {
  const { startWorker, seen } = echoWorkers();
  const [small, single] = [8, 1].map((jobs) => new Threads({ jobs, startWorker }));
  await Promise.all(Array.from({ length: 30 }, () => small.run(HERE, {}, { ms: 1 })));
  await Promise.all(Array.from({ length: 30 }, () => single.run(HERE, {}, { ms: 100 })));
  expect(seen.started).toBe(0);
});

test("the calling thread is one of the jobs, and each result is its own task's", async () => {
  const { startWorker, seen } = echoWorkers();
  const threads = new Threads({ jobs: 3, startWorker });
  const results = await Promise.all(Array.from({ length: 200 }, (_, i) => threads.run(HERE, { i }, { ms: 20 })));
  expect(results.map(({ i }) => i)).toEqual([...results.keys()]);
  expect(new Set(results.map(({ place }) => place))).toEqual(new Set(["here", "there"]));
  expect(seen.started).toBe(2);
});

test("only an input that is owned loses its buffer, and only its own bytes are sent", async () => {
  const { threads } = await warm();
  const whole = Uint8Array.of(1, 2, 3, 4);
  const floats = Float32Array.of(5, 6).subarray(1);
  const copied = await threads.run(HERE, { parts: [whole.subarray(1, 3), floats] }, { ms: 1 });
  expect(copied).toEqual({ parts: [Uint8Array.of(2, 3), Float32Array.of(6)], place: "there" });
  expect([copied.parts[0].buffer.byteLength, whole.length]).toEqual([2, 4]);
  const moved = await threads.run(HERE, { whole }, { ms: 1, isOwned: true });
  expect([[...moved.whole], whole.length]).toEqual([[1, 2, 3, 4], 0]);
});

test("an error keeps its code, a bug stays a bug, and the worker goes on", async () => {
  const { threads } = await warm();
  const run = (fault) => threads.run(HERE, { fault }, { ms: 1 }).catch((error) => error);
  expect(await run("damage")).toEqual(new PointfieldError("corrupt", "byte 7 is wrong"));
  expect(await run("bug")).toEqual(new RangeError("a bug"));
  expect(await run()).toMatchObject({ place: "there" });
});

test("an input that cannot be posted is worked on here", async () => {
  const { threads } = await warm();
  expect(await threads.run(HERE, { callback() {} }, { ms: 1 })).toMatchObject({ place: "here" });
});

test("a signal ends long work with its thread, and spares the other jobs", async () => {
  const stop = new AbortController();
  const { threads, startWorker, seen } = await warm({ jobs: 1, signal: stop.signal });
  const hanging = threads.run(HERE, { fault: "hang" }, LONG).catch((error) => error.code);
  const other = new Threads({ jobs: 1, startWorker, signal }).run(HERE, {}, LONG);
  await vi.waitUntil(() => seen.tasks.length === 2);
  stop.abort();
  expect([await hanging, (await other).place, seen.ended]).toEqual(["aborted", "there", 1]);
});

test("a worker that dies fails its tasks as io, and another takes its place", async () => {
  const ports = [];
  const { startWorker, seen } = portWorkers((port, own) => {
    ports.push(own);
    serve(port, { echo: async () => THERE });
  });
  const threads = new Threads({ jobs: 1, startWorker, signal });
  const hanging = threads.run(HERE, { fault: "hang" }, LONG);
  await vi.waitUntil(() => seen.tasks.length === 1);
  ports[0].dispatchEvent(Object.assign(new Event("error"), { message: "out of memory" }));
  await expect(hanging).rejects.toEqual(new PointfieldError("io", "a worker thread failed: out of memory"));
  expect(await threads.run(HERE, {}, LONG)).toMatchObject({ place: "there" });
});

test.for([
  ["throws", () => fail("io", "no such script")],
  ["fails", (_port, own) => void sleep(1).then(() => own.dispatchEvent(new Event("error")))],
])("where starting a worker %s, all is done here, after one attempt", async ([, start]) => {
  const { startWorker, seen } = portWorkers(start);
  const threads = new Threads({ jobs: 2, startWorker, signal });
  for (let i = 0; i < 3; i++) expect(await threads.run(HERE, {}, LONG)).toEqual({ place: "here" });
  expect(seen.started).toBe(1);
});

test("a worker at rest is ended", async () => {
  const { seen } = await warm();
  expect(seen.ended).toBe(0);
  await vi.waitUntil(() => seen.ended === 1, { timeout: 20_000 });
});

test.for([0, 1.5, "2", Number.NaN])("%s is no number of jobs", (jobs) => {
  expect(() => new Threads({ jobs })).toThrow("`jobs` must be a whole number from 1");
});
