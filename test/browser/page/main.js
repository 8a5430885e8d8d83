import * as pf from "pointfield";
import { laws } from "pointfield/conformance";
import { convexHull, voxelGrid } from "pointfield/ops";

const Xyz = pf.pointType({ x: "float32", y: "float32", z: "float32" });
const columnsOf = (cloud) => Object.fromEntries(cloud.fields.map(({ name }) => [name, [...pf.column(cloud, name)]]));

async function inputOf(urls, as) {
  const files = [];
  for (const url of urls) {
    files.push(as === "URL" ? new URL(url) : new File([await (await fetch(url)).blob()], url.split("/").at(-1)));
  }
  return files.length > 1 ? { files } : files[0];
}

const jobs = {
  async read(urls, as, isRecording) {
    const input = await inputOf(urls, as);
    return columnsOf(await (isRecording ? (await pf.openRecording(input)).cloud() : pf.readCloud(input)));
  },

  async coloured(url, colorTopic) {
    return columnsOf(await (await pf.openRecording(new URL(url))).cloud({ colorTopic }));
  },

  async message(url) {
    for await (const { message } of (await pf.openRecording(new URL(url))).messages()) return message;
  },

  async write(url, name, options) {
    const sink = pf.memorySink(name);
    await pf.convert(new URL(url), sink, options);
    return [...sink.bytes()];
  },

  async workers() {
    const x = Float32Array.from({ length: 200_000 }, (_, i) => Math.sin(i));
    const cloud = pf.fromColumns({ x, y: x, z: x }, { stamp: 1n });
    async function write(options) {
      const sink = pf.memorySink("out.mcap");
      await pf.writeRecording(sink, Array(8).fill({ topic: "/points", cloud }), options);
      return (await crypto.subtle.digest("SHA-1", sink.bytes()).then((hash) => new Uint8Array(hash))).join();
    }
    let answers = 0;
    function startWorker() {
      const worker = new Worker(new URL("./tasks.js", import.meta.url), { type: "module" });
      worker.addEventListener("message", ({ data }) => data.result && answers++);
      return worker;
    }
    const hashes = new Set([await write({ jobs: 1 })]);
    for (let pass = 0; pass < 50 && answers < 4; pass++) hashes.add(await write({ jobs: 2, startWorker }));
    return { isSame: hashes.size === 1, isUsed: answers >= 4 };
  },

  ops() {
    const points = pf.createCloud(Xyz);
    for (let i = 0; i < 8; i++) points.push({ x: 1 + (i & 1), y: 1 + (i & 2), z: 1 + (i & 4) });
    return { volume: convexHull(points.cloud).volume, thinned: columnsOf(voxelGrid(points.cloud, 10)) };
  },

  law(isFaulty) {
    function decode(file) {
      const cloud = pf.decodePcd(file);
      return isFaulty ? { ...cloud, data: new Uint8Array(cloud.data.length) } : cloud;
    }
    return laws.roundTrip({ format: "pcd", decode }, { seed: 1, runs: 20 }).then(() => "holds");
  },

  core() {
    const points = pf.createCloud(Xyz);
    points.push({ x: 1, y: 2, z: 3 });
    let cloud = pf.decodePcd(pf.encodePcd(points.cloud, { encoding: "binary_compressed" }));
    cloud = pf.decodePly(pf.encodePly(cloud, { encoding: "ascii" }));
    for (const wire of ["ros1", "cdr"]) cloud = pf.decodePointCloud2(pf.encodePointCloud2(cloud, { wire }), { wire });
    for (const point of pf.modify(cloud, Xyz)) point.z += 1;
    return [...pf.view(pf.cast(cloud, Xyz), Xyz)].map(({ x, y, z }) => [x, y, z]);
  },

  async forbidden() {
    const attempts = {
      code: () => new Function(""),
      wasm: () => new WebAssembly.Module(Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0)),
    };
    return Object.keys(attempts).filter((name) => {
      try {
        return !attempts[name]();
      } catch {
        return true;
      }
    });
  },
};

globalThis.run = async (name, ...args) => {
  // The driver's own calls may generate code whatever the policy, so each job runs in a later task.
  await new Promise((resolve) => setTimeout(resolve));
  try {
    return await jobs[name](...args);
  } catch (error) {
    return { error: error.code ?? error.name, message: error.message, cause: String(error.cause) };
  }
};
