import type { Convention } from "../../../ambisonics/formats/conventions.ts";

export const FLAG_FLOAT = 1;
export const FLAG_LITTLE_ENDIAN = 2;

/** Core Audio's layout tags, in the upper 16 bits. The lower hold the channel count. */
export const LAYOUT_TAGS: Readonly<Record<Convention, number>> = { fuma: 107, ambix: 190, n3d: 191 };

/** What the chunk with extended AmbiX's adaptor matrix starts with, now and formerly. */
export const AMBIX_IDS = [Buffer.from("1ad318c300e55576be2d0dca2460bc89", "hex"), Buffer.from("IEM.AT/AMBIX/XML")];
