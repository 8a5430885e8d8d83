import { hasMagic } from "../../src/bytes/text.js";
import type { RecordingFormat } from "../../src/codec/format.js";

const MAGICS = ["\xd4\xc3\xb2\xa1", "\xa1\xb2\xc3\xd4", "\x4d\x3c\xb2\xa1", "\xa1\xb2\x3c\x4d"];

/**
 * A network capture, as a recording of the lidar sweeps in it. The IETF's drafts draft-ietf-opsawg-pcap and
 * draft-ietf-opsawg-pcapng specify its two forms.
 */
export const pcap: RecordingFormat = {
  kind: "recording",
  name: "pcap",
  extensions: [".pcap", ".pcapng", ".cap"],
  // The first bytes of pcapng are line ends, with which a text header could start too.
  matches: (start) =>
    MAGICS.some((magic) => hasMagic(start, magic)) ||
    (hasMagic(start, "\n\r\r\n") &&
      ["\x1a\x2b\x3c\x4d", "\x4d\x3c\x2b\x1a"].some((order) => hasMagic(start, order, 8))),
  isCapture: true,
  open: async (...given) => (await import("./open.js")).openPcap(...given),
};
