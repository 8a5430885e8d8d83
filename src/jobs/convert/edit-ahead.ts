import type { CloudStream } from "../../io/cloud/stream.js";
import type { Started } from "../../pool/in-order.js";
import { inOrder } from "../../pool/in-order.js";
import type { Editable, Editor } from "./edits.js";

/** A callback whose calls wait for the turn of the item that is being read, so that reading ahead changes no report. */
export type InTurn = <Args extends unknown[]>(callback: (...args: Args) => void) => (...args: Args) => void;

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

  const calls: (() => void)[] = [];
  const inTurn: InTurn =
    (callback) =>
    (...args) =>
      void calls.push(() => callback(...args));

  async function* started(): AsyncGenerator<Started<() => Promise<Edited<Item>>>> {
    for await (const next of read(inTurn)) {
      const work =
        "cloud" in next ? await editor.start(next.cloud) : { result: undefined, bytes: next.bytes, isIdle: true };
      const own = calls.splice(0);
      const result = Promise.resolve(work.result).then((finish) => async () => {
        for (const call of own) call();
        return { item: next.item, stream: await finish?.() };
      });
      yield { ...work, result, bytes: work.bytes + ITEM_BYTES };
    }
  }
  for await (const takeTurn of inOrder(started(), editor.ahead)) yield await takeTurn();
  for (const call of calls) call();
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
