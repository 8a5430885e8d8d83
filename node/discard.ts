let nowhere: MessagePort | undefined;

/** Frees the buffer behind `bytes` at once, by sending it to a closed port. The collector lets some 60 MB pile up. */
export function discard(bytes: Uint8Array): void {
  if (!nowhere) {
    nowhere = new MessageChannel().port1;
    nowhere.close();
  }
  nowhere.postMessage(undefined, [bytes.buffer]);
}
