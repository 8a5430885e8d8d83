import { allocateUnfilled, dataViewOf } from "../../../src/bytes/allocate.js";
import { fail } from "../../../src/errors.js";
import { LONG, MAX_LITERALS } from "./kernels/lzf-token.js";

/** Three bytes of input give at most 264 of output. */
export const MAX_EXPANSION = 88;

/** `decompressLzf` without WebAssembly, and in little code. It also says what is wrong with damaged data. */
export function decompressLzfPlainly(input: Uint8Array, size: number): Uint8Array {
  const ends = `ends at byte ${input.length}`;
  if (size > input.length * MAX_EXPANSION) {
    fail("corrupt", `LZF data that ${ends} cannot expand to the declared ${size} bytes`);
  }
  const output = allocateUnfilled(size);
  const [literals, target] = [dataViewOf(input), dataViewOf(output)];
  let written = 0;
  for (let at = 0, last = 0; at < input.length; at = last + 1) {
    const control = input[at];
    const isLiteral = control < MAX_LITERALS;
    const isLong = control >> 5 === LONG;
    const length = isLiteral ? control + 1 : (control >> 5) + 2 + (isLong ? input[at + 1] : 0);
    last = at + (isLiteral ? length : isLong ? 2 : 1);
    if (last >= input.length) fail("truncated", `LZF data ${ends}, inside the token at byte ${at}`);
    const distance = isLiteral ? 0 : ((control & 31) << 8) + input[last] + 1;
    if (distance > written) {
      fail("corrupt", `the LZF match at byte ${at} reaches ${distance} bytes back, but only ${written} come before it`);
    }
    const end = written + length;
    if (end > size) fail("corrupt", `the LZF token at byte ${at} expands past the declared ${size} bytes`);
    const source = isLiteral ? literals : target;
    let from = isLiteral ? at + 1 : written - distance;
    // Words may run past the token's end, so the last tokens go byte by byte, as does a match that overlaps itself.
    if ((isLiteral || distance >= 4) && last + 4 < input.length && end + 4 < size) {
      for (; written < end; written += 4, from += 4) target.setInt32(written, source.getInt32(from, true), true);
    } else while (written < end) target.setUint8(written++, source.getUint8(from++));
    written = end;
  }
  if (written < size) fail("truncated", `LZF data ${ends}, having given ${written} of the declared ${size} bytes`);
  return output;
}
