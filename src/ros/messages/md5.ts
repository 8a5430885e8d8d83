import { dataViewOf } from "../../bytes/allocate.js";
import { encodeText } from "../../bytes/text.js";
import { type Struct, TIMES } from "./schema.js";

/** The MD5 sum of a ROS 1 type without members or constants. */
export const EMPTY_MD5 = "d41d8cd98f00b204e9800998ecf8427e";

/** Whether a text is a sum, and not a placeholder such as `*` or zeros. */
export function isMd5(text = ""): boolean {
  return /^(?!(.)\1*$)[\da-f]{32}$/.test(text);
}

/** The sum by which ROS 1 tells types apart: of the constants, then the members, each nested type as its own sum. */
export function md5Of(struct: Struct, known = new Map<Struct, string>()): string {
  const cached = known.get(struct);
  if (cached) return cached;
  const constants = struct.constants.map(({ type, name, text }) => `${type} ${name}=${text}`);
  const members = struct.members.map(({ type, name, length, element }) => {
    if (element.kind === "struct" && !TIMES.ros1.includes(element.struct))
      return `${md5Of(element.struct, known)} ${name}`;
    return `${type}${length === undefined ? "" : length === "any" ? "[]" : `[${length}]`} ${name}`;
  });
  const sum = md5(encodeText([...constants, ...members].join("\n")));
  known.set(struct, sum);
  return sum;
}

const BLOCK = 64;
const ROTATIONS = [7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21];
const SINES = Array.from({ length: 64 }, (_, i) => Math.floor(Math.abs(Math.sin(i + 1)) * 2 ** 32));

// RFC 1321. Web Crypto has no MD5, and the Foxglove package's takes text, not bytes.
function md5(bytes: Uint8Array): string {
  const padded = new Uint8Array(Math.ceil((bytes.length + 9) / BLOCK) * BLOCK);
  const view = dataViewOf(padded);
  padded.set(bytes);
  padded[bytes.length] = 0x80;
  view.setBigUint64(padded.length - 8, BigInt(bytes.length * 8), true);
  let state = [0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476];
  for (let at = 0; at < padded.length; at += BLOCK) {
    let [a, b, c, d] = state;
    for (let i = 0; i < 64; i++) {
      const round = i >> 4;
      const mixed = [(b & c) | (~b & d), (d & b) | (~d & c), b ^ c ^ d, c ^ (b | ~d)][round];
      const word = [i, 5 * i + 1, 3 * i + 5, 7 * i][round] & 15;
      const sum = (a + mixed + SINES[i] + view.getInt32(at + 4 * word, true)) | 0;
      const rotation = ROTATIONS[4 * round + (i & 3)];
      [a, b, c, d] = [d, (b + ((sum << rotation) | (sum >>> (32 - rotation)))) | 0, b, c];
    }
    state = [a, b, c, d].map((word, i) => (state[i] + word) | 0);
  }
  const digest = state.flatMap((word) => [0, 8, 16, 24].map((shift) => (word >>> shift) & 0xff));
  return digest.map((byte) => byte.toString(16).padStart(2, "0")).join("");
}
