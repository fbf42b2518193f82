/** Characters as numbers, to compare with a byte or a code point. text/control-codes.ts has strings. */

export const LINE_FEED = 0x0a
export const CARRIAGE_RETURN = 0x0d
export const ESC_BYTE = 0x1b
export const SPACE = 0x20
export const NUMBER_SIGN = 0x23
export const DIGIT_ZERO = 0x30
export const DIGIT_NINE = 0x39
export const DELETE = 0x7f
export const SOFT_HYPHEN = 0xad
export const MAX_CODE_POINT = 0x10ffff
