/** How terminals number the keys that type nothing. Decoding and encoding share these tables. */

/** `CSI 1 ; modifiers LETTER`, or `SS3 LETTER`. */
export const LETTER_KEYS: Readonly<Record<string, string>> = {
  A: 'up',
  B: 'down',
  C: 'right',
  D: 'left',
  E: 'begin',
  F: 'end',
  H: 'home',
  P: 'f1',
  Q: 'f2',
  R: 'f3',
  S: 'f4',
}

/** `CSI NUMBER ; modifiers ~`. Where a key has a letter too, the letter is what wtx sends. */
export const TILDE_KEYS: Readonly<Record<string, string>> = {
  1: 'home',
  2: 'insert',
  3: 'delete',
  4: 'end',
  5: 'pageup',
  6: 'pagedown',
  7: 'home',
  8: 'end',
  11: 'f1',
  12: 'f2',
  13: 'f3',
  14: 'f4',
  15: 'f5',
  17: 'f6',
  18: 'f7',
  19: 'f8',
  20: 'f9',
  21: 'f10',
  23: 'f11',
  24: 'f12',
  25: 'f13',
  26: 'f14',
  28: 'f15',
  29: 'menu',
  31: 'f17',
  32: 'f18',
  33: 'f19',
  34: 'f20',
}

const numbered = (first: number, keys: readonly string[]): Record<string, string> =>
  Object.fromEntries(keys.map((key, at) => [first + at, key]))

const MODIFIER_ORDER = ['shift', 'ctrl', 'alt', 'win', 'hyper', 'meta']

/** `CSI NUMBER ; modifiers u`, for keys whose number is not their character. */
export const KITTY_KEYS: Readonly<Record<string, string>> = {
  9: 'tab',
  13: 'enter',
  27: 'escape',
  32: 'space',
  127: 'backspace',
  57363: 'menu',
  ...numbered(
    57376,
    Array.from({ length: 12 }, (_, at) => `f${at + 13}`),
  ),
  ...numbered(57441, [...MODIFIER_ORDER, ...MODIFIER_ORDER]),
}

/** The keypad's keys count as the ones that they stand for. */
export const KITTY_KEYPAD = numbered(57399, [
  ...'0123456789./*-+',
  ...'enter = , left right up down pageup pagedown home end insert delete begin'.split(' '),
])

export function codeOf(table: Readonly<Record<string, string>>, key: string): string | undefined {
  return Object.keys(table).find((code) => table[code] === key)
}
