export const FORMAT_INTEGER = 1;
export const FORMAT_FLOAT = 3;
export const FORMAT_EXTENSIBLE = 0xfffe;

/** An extensible file's sub-format GUID is a format code in four bytes, and then one of these. */
export const PLAIN_GUID_TAIL = Buffer.from("00001000800000aa00389b71", "hex");
export const AMB_GUID_TAIL = Buffer.from("2107d3118644c8c1ca000000", "hex");
