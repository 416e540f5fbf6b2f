export const BYTE_BITS = 8;
export const BYTE_MASK = 0xff;
export const KIB = 1024;
export const MIB = 1024 * KIB;
