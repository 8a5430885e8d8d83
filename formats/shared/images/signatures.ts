/** The bytes that every PNG starts with. */
export const PNG_SIGNATURE = "\x89PNG\r\n\x1a\n";

/** The bytes that every JPEG starts with. */
export const JPEG_SIGNATURE = "\xff\xd8\xff";
