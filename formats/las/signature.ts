/** Whether a header is that of a LAZ file, which sets a high bit of the point format. */
export function isCompressed(header: Uint8Array): boolean {
  return (header[104] & 0xc0) !== 0;
}
