import { Readable } from "node:stream";
import { expect, test } from "vitest";
import { piecesOf } from "../../../src/bytes/stream-input.js";
import { refusal, toArray } from "../../support/tools.js";

async function usedResponse() {
  const response = new Response("a");
  await response.text();
  return response;
}

const failing = (code) =>
  new ReadableStream({ pull: (stream) => stream.error(Object.assign(new Error("gone"), { code })) });

test.each([
  ["not-found", /the server answered 404/, () => new Response("a", { status: 404 })],
  ["io", /the server answered 500/, () => new Response("a", { status: 500 })],
  ["bad-argument", /has been read already/, usedResponse],
  ["bad-argument", /the stream gives text/, () => Readable.from(["a"])],
  ["not-found", /cannot read the stream: gone/, () => failing("ENOENT")],
  ["io", /cannot read the stream: gone/, () => failing("EIO")],
])("a stream is refused as %s: %s", async (code, message, open) => {
  await expect(toArray(piecesOf(await open()))).rejects.toThrow(refusal(code, message));
});

test("a response without a body has no pieces", async () => {
  expect(await toArray(piecesOf(new Response(null)))).toEqual([]);
});
