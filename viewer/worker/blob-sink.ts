import type { Sink } from "../../index.js";

/** A sink that makes a `Blob`, which a browser can keep on disk and which may be larger than any array. */
export function blobSink(): Sink & { blob(): Blob } {
  let parts: Blob[] = [];
  let size = 0;
  return {
    write(bytes, position) {
      const part = new Blob([bytes as Uint8Array<ArrayBuffer>]);
      if (position === size) parts.push(part);
      else {
        const whole = new Blob(parts);
        parts = [whole.slice(0, position), part, whole.slice(position + part.size)];
      }
      size = Math.max(size, position + part.size);
    },
    blob: () => new Blob(parts),
  };
}
