/** AssemblyScript's 32-bit integer, for the code in `kernels/`. */
type i32 = number;

/** The package's decoder without its Node stream, which browsers lack. */
declare module "unbzip2-stream/lib/bzip2.js" {
  type ReadBits = (count: number | null) => number;
  const bzip2: {
    /** Reads a stream's header. Returns its block size in units of 100,000 bytes. */
    header(bits: ReadBits): number;
    /** Decodes one block. Returns the running checksum, or null at the stream's end. */
    decompress(bits: ReadBits, put: (byte: number) => void, work: Int32Array, size: number, crc: number): number | null;
  };
  export default bzip2;
}
