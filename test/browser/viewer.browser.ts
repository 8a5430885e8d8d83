import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { decode } from "fast-png";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { encodePcd, fromColumns } from "../../index.js";
import { convert, writeRecording } from "../../node.js";
import { bagOfClouds, cloudOf } from "../support/bags.js";
import { messageOf, plainDraco, sampleColumns } from "../support/compressed-clouds.js";
import { scratch } from "../support/tools.js";
import { startView } from "../viewer/support.js";
import { launch } from "./chromium.js";

const ramp = (length, metadata) =>
  cloudOf(
    Array.from({ length }, (_, i) => i / 10),
    metadata,
  );
const stamped = (i) => ramp(100 + i, { frameId: "lidar", stamp: BigInt(10 + i) * 10n ** 8n });

const browser = await launch();
afterAll(() => browser.close());

/** The viewer's page, which must log no error: a breach of its security policy is one. */
async function view(...args) {
  const { url, child } = await startView(...args);
  const page = await browser.newPage({ viewport: { width: 900, height: 600 } });
  const [errors, ranges] = [[], []];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on(
    "console",
    (line) => line.type() === "error" && !/ERR_CONNECTION/.test(line.text()) && errors.push(line.text()),
  );
  page.on("request", (request) => request.url().includes("/data/") && ranges.push(request.headers().range));
  onTestFinished(async () => {
    await page.close();
    expect(errors).toEqual([]);
  });
  await page.goto(url.href);
  const shows = (selector, text) => expect.poll(() => page.innerText(selector), { timeout: 30_000 }).toContain(text);
  return { page, child, ranges, shows };
}

function file(name, bytes) {
  const path = scratch()(name);
  writeFileSync(path, bytes);
  return path;
}

/** The places of the pixels that pure red points cover. */
async function redPixels(page) {
  const { data, channels } = decode(await page.locator("canvas").screenshot());
  const places = [];
  for (let at = 0; at < data.length; at += channels) {
    if (data[at] > 150 && data[at + 1] + data[at + 2] === 0) places.push(at / channels);
  }
  return places;
}

function redSpiral(offset) {
  const axis = (f) => Float64Array.from({ length: 300 }, (_, i) => offset + f(i / 20) / 10);
  const rgb = new Uint32Array(300).fill(0xff0000);
  return encodePcd(
    fromColumns({ x: axis(Math.cos), y: axis(Math.sin), z: axis((t) => t / 9), rgb }, { frameId: "map" }),
  );
}

test("a cloud is drawn alike at the origin and at map coordinates, and follows the keyboard", async () => {
  const pictures = [];
  for (const offset of [0, 5_400_000]) {
    const { page, shows } = await view(file("a.pcd", redSpiral(offset)));
    await shows("#facts", "300");
    await page.selectOption("#colour", "rgb");
    await expect.poll(async () => (await redPixels(page)).length, { timeout: 30_000 }).toBeGreaterThan(1000);
    pictures.push(await redPixels(page));
    await page.press("canvas", "Shift+ArrowLeft");
    expect(await redPixels(page)).not.toEqual(pictures.at(-1));
    await page.selectOption("#colour", "x");
    await expect.poll(() => redPixels(page), { timeout: 30_000 }).toEqual([]);
  }
  const near = new Set(pictures[0]);
  expect(pictures[1].filter((place) => near.has(place)).length / near.size).toBeGreaterThan(0.97);
});

test("scrubbing reads only the first and last wish, and playing runs to the end", async () => {
  const { page, ranges, shows } = await view(
    file("a.bag", bagOfClouds(Array.from({ length: 50 }, (_, i) => stamped(i)))),
  );
  await shows("#time", "0 / 49");
  ranges.length = 0;
  await page.locator("#index").evaluate((slider) => {
    for (let index = 1; index <= 45; index++) Object.assign(slider, { value: index }).dispatchEvent(new Event("input"));
  });
  await shows("#time", "45 / 49 · 4.50 s");
  expect(ranges.length).toBeLessThanOrEqual(6);
  await page.click("#play");
  await shows("#facts", "149");
  await shows("#play", "Play");
});

test.each(["a.mcap", "folder/"])("%s: topics are picked, and a message is saved as convert would", async (name) => {
  const path = scratch();
  const entries = ["/a", "/b/c"].map((topic, i) => ({ topic, cloud: stamped(i) }));
  await writeRecording(path(name), entries, { compression: "zstd", format: name === "folder/" ? "rosbag2" : "mcap" });
  const { page, shows } = await view(path(name));
  await shows("#facts", "100");
  await page.selectOption("#topic", "/b/c");
  await shows("#facts", "101");
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save-ply")]);
  await convert(path(name), path("expected.ply"), { topic: "/b/c" });
  expect(download.suggestedFilename()).toBe("b-c_000000.ply");
  expect(readFileSync(await download.path())).toEqual(readFileSync(path("expected.ply")));
});

test("a compressed topic is drawn, though a plain one is shown first", async () => {
  const path = scratch()("a.mcap");
  const message = messageOf(sampleColumns(57), "draco", plainDraco(sampleColumns(57)));
  const compressed = {
    topic: "/draco",
    type: "point_cloud_interfaces/msg/CompressedPointCloud2",
    message,
    logTime: 1n,
  };
  await writeRecording(path, [compressed, { topic: "/plain", cloud: stamped(0) }]);
  const { page, shows } = await view(path);
  await shows("#facts", "Points\n100");
  await page.selectOption("#topic", "/draco");
  await shows("#facts", "Points\n57");
});

test("a loss in saving is shown", async () => {
  const vertices = "element vertex 1\nproperty float x\nproperty float y\nproperty float z";
  const faces = "element face 1\nproperty list uchar int vertex_indices";
  const mesh = `ply\nformat ascii 1.0\n${vertices}\n${faces}\nend_header\n1 2 3\n3 0 0 0\n`;
  const { page, shows } = await view(file("mesh.ply", mesh));
  await page.click("#save-pcd");
  await shows("#notices", "Loss: mesh.pcd: ");
  await shows("#notices", "face");
});

test("the command's flags reach the page", async () => {
  const joint =
    '<joint name="j" type="fixed"><parent link="base"/><child link="lidar"/><origin xyz="700 0 0"/></joint>';
  const urdf = file("a.urdf", `<robot name="r"><link name="base"/><link name="lidar"/>${joint}</robot>`);
  const { shows } = await view(file("a.bag", bagOfClouds([stamped(0)])), "--frame", "base", "--urdf", urdf);
  await shows("#facts", "base");
  await shows("#fields", "709.9");
});

test("a huge cloud is thinned, and says so", async () => {
  const x = Int8Array.from({ length: 3_000_002 }, (_, i) => i);
  const { shows } = await view(file("a.pcd", encodePcd(fromColumns({ x, y: x, z: x }))));
  await shows("#thinned", "drawing 1,500,001 of 3,000,002");
});

test("a file's text stays text", async () => {
  const markup = "<img src=x onerror=alert(1)>";
  const x = Float32Array.of(1);
  const cloud = fromColumns({ x, y: x, z: x, [markup]: x }, { frameId: markup });
  const { page, shows } = await view(file("a.bag", bagOfClouds([cloud], markup)));
  for (const selector of ["#facts", "#fields", "#topic", "#colour"]) await shows(selector, markup);
  expect(await page.locator("img").count()).toBe(0);
});

test("files are picked and dropped, and trouble is told in words", async () => {
  const bag = bagOfClouds([0, 1, 2].map(stamped));
  const { page, child, shows } = await view(file("cut.bag", bag.subarray(0, -20)));
  await shows("#notices", "Warning: ");
  await shows("#facts", "100");

  await page.setInputFiles("#picker", file("cut.pcd", encodePcd(ramp(9)).subarray(0, -5)));
  await shows("#problem", "cut.pcd: ");
  expect(await page.isVisible("#facts")).toBe(false);

  await page.evaluate(
    (bytes) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([Uint8Array.from(bytes)], "dropped.pcd"));
      document.dispatchEvent(new DragEvent("drop", { dataTransfer }));
    },
    [...encodePcd(ramp(77))],
  );
  await shows("#facts", "77");
  expect(await page.innerText("#problem")).toBe("");

  await page.reload();
  await shows("#facts", "100");
  child.kill("SIGINT");
  await once(child, "exit");
  await page.press("#index", "End");
  await shows("#problem", "is pointfield view still running?");
});
