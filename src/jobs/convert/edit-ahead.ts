import type { CloudStream } from "../../io/cloud/stream.js";
import { HeldCalls } from "../../pool/held-calls.js";
import type { Started } from "../../pool/in-order.js";
import type { Editable, Editor, Operated } from "./edits.js";

/** Wraps a callback of the reading, so that running ahead changes no report. */
export type InTurn = HeldCalls["inTurn"];

/** What is read: something with a cloud to edit, or something that takes so many bytes and only keeps its place. */
export type ReadItem<Item> = { item: Item } & ({ cloud: Editable } | { bytes: number });

/** An item in its turn. Those that had a cloud have it edited. */
type Edited<Item> = { item: Item; stream?: CloudStream };

/** What an item costs to hold, beside its data. */
const ITEM_BYTES = 1024;

/** Edits the clouds that `read` gives, in order, while the operations of the next are under way on other threads. */
export async function* editAhead<Item>(
  editor: Editor,
  read: (inTurn: InTurn) => AsyncIterable<ReadItem<Item>>,
): AsyncGenerator<Edited<Item>> {
  if (editor.ahead === 1) {
    for await (const next of read((callback) => callback)) {
      yield { item: next.item, stream: "cloud" in next ? await editor.apply(next.cloud) : undefined };
    }
    return;
  }

  const held = new HeldCalls();
  async function* started(): AsyncGenerator<Started<{ item: Item; operated?: Operated }>> {
    for await (const next of read(held.inTurn)) {
      const { item } = next;
      if ("cloud" in next) {
        const work = await editor.start(next.cloud);
        yield { ...work, result: work.result.then((operated) => ({ item, operated })) };
      } else yield { result: Promise.resolve({ item }), bytes: next.bytes + ITEM_BYTES, isIdle: true };
    }
  }
  for await (const { item, operated } of held.inOrder(started(), editor.ahead)) {
    yield { item, stream: operated && (await editor.complete(operated)) };
  }
}

/** The same for items that all have a cloud. */
export async function* editEachAhead<Item extends Editable>(
  editor: Editor,
  read: (inTurn: InTurn) => AsyncIterable<Item>,
): AsyncGenerator<Item> {
  async function* items(inTurn: InTurn): AsyncGenerator<ReadItem<Item>> {
    for await (const item of read(inTurn)) yield { item, cloud: item };
  }
  for await (const { item, stream } of editAhead(editor, items)) yield { ...item, stream };
}
