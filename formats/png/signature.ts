/** The bytes that every PNG starts with. */
export const SIGNATURE = "\x89PNG\r\n\x1a\n";
