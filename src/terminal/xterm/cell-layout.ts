/**
 * How @xterm/headless 6.0.0 packs a cell. A row is one array of 32-bit words, three to a cell: the content, then the
 * foreground, then the background. The two colour words also carry the attributes, in their top six bits.
 */

export const WORDS_PER_CELL = 3
// These are the offsets of a cell's colour words from its content word.
export const FG_WORD = 1
export const BG_WORD = 2

// The content word holds a code point in its low 21 bits, then `IS_COMBINED`, and then the cell's width.
/** The cell holds several code points, and its text is in the row's `_combined`. */
export const IS_COMBINED = 1 << 21
/** These bits are the code point and `IS_COMBINED`. They are all 0 in a cell that was never written to. */
export const TEXT_MASK = (1 << 22) - 1
/** A wide cluster's first cell has width 2, and its second has width 0. */
export const WIDTH_SHIFT = 22

// A colour word holds a palette index or `0xRRGGBB` in its low 24 bits, and then two bits that say which.
export const PALETTE_INDEX_MASK = 0xff
export const RGB_MASK = 0xffffff
export const COLOR_MODE_MASK = 0b11 << 24
export const COLOR_MODE_DEFAULT = 0
/** The colour is an index into the 256-colour palette. Mode 1, which has no constant here, is one into the first 16. */
export const COLOR_MODE_PALETTE = 2 << 24
export const COLOR_MODE_RGB = 3 << 24
/** These bits are the colour and its mode. */
export const COLOR_MASK = (1 << 26) - 1
/**
 * These bits are the attributes: the `FG_` flags in the foreground word, and the `BG_` flags in the background word.
 */
export const FLAGS_MASK = ~COLOR_MASK

export const FG_INVERSE = 1 << 26
export const FG_BOLD = 1 << 27
export const FG_UNDERLINE = 1 << 28
export const FG_BLINK = 1 << 29
export const FG_HIDDEN = 1 << 30
export const FG_STRIKE = 1 << 31

export const BG_ITALIC = 1 << 26
export const BG_DIM = 1 << 27
/** The cell has an entry in the row's `_extendedAttrs`. */
export const BG_HAS_EXTENDED = 1 << 28
export const BG_OVERLINE = 1 << 30

// The `_ext` word of extended attributes holds the underline's colour as a colour word does, and then its style.
export const EXT_UNDERLINE_SHIFT = 26
export const EXT_UNDERLINE_MASK = 0b111

/** The content word of an empty cell: it has no code point, and a width of 1. */
export const ONE_CELL_WIDE = 1 << WIDTH_SHIFT
