/** How terminals number the keys that type nothing. Decoding and encoding share these tables. */

/** Key names, by the letter or number that stands for each in a sequence. */
type KeyTable = Readonly<Record<string, string>>

/** The keys that are sent as `CSI 1 ; modifiers LETTER`, or as `SS3 LETTER`. */
export const LETTER_KEYS: KeyTable = {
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

/** The keys that are sent as `CSI NUMBER ; modifiers ~`. Where a key has a letter too, wtx sends the letter. */
export const TILDE_KEYS: KeyTable = {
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

/** xterm's modifyOtherKeys sends a chord as `CSI 27 ; modifiers ; character ~`. */
export const MODIFY_OTHER_KEYS_NUMBER = 27

/** The progressive enhancements of the kitty keyboard protocol, which a program turns on by these bits. */
export const KITTY_FLAG = {
  /** Escape, and keys with Alt or Ctrl, get sequences that cannot be mistaken for anything else. */
  DISAMBIGUATE: 1,
  /** Repeats and releases are reported too. */
  EVENT_TYPES: 2,
  /** A report also gives the key's shifted character. */
  ALTERNATE_KEYS: 4,
  /** Every key is sent as a sequence, even a plain letter or a modifier by itself. */
  ALL_KEYS: 8,
  /** A report also gives the text that the key types. */
  ASSOCIATED_TEXT: 16,
} as const

/** The kitty keyboard protocol numbers a key's actions from 1, in this order. */
export const KITTY_ACTIONS = ['press', 'repeat', 'release'] as const

const KITTY_CAPS_LOCK_CODE = 57358
const KITTY_F13_CODE = 57376
const KITTY_FIRST_KEYPAD_CODE = 57399
const KITTY_FIRST_MEDIA_CODE = 57428
const KITTY_FIRST_MODIFIER_CODE = 57441

const F13_TO_F35 = Array.from({ length: 23 }, (_, index) => `f${13 + index}`)
/** A keyboard has a left and a right key for each of these, and the kitty protocol numbers them in this order. */
const MODIFIERS_OF_ONE_SIDE = ['shift', 'ctrl', 'alt', 'win', 'hyper', 'meta']
/** The keys, such as AltGr, that reach a layout's further characters. */
const LEVEL_SHIFTS = ['level3shift', 'level5shift']
const LOCK_KEYS = ['capslock', 'scrolllock', 'numlock']
const MEDIA_KEYS = [
  ...'play pause playpause reverse stop fastforward rewind next previous record'.split(' ').map((key) => `media${key}`),
  ...['volumedown', 'volumeup', 'volumemute'],
]

/** The keys that only change what other keys do. */
export const MODIFYING_KEYS: ReadonlySet<string> = new Set([...MODIFIERS_OF_ONE_SIDE, ...LEVEL_SHIFTS, ...LOCK_KEYS])

/** The modifier bits that the kitty keyboard protocol has beyond xterm's. */
export const KITTY_MODIFIER = { HYPER: 16, META: 32, CAPS_LOCK: 64, NUM_LOCK: 128 } as const

/** Gives the keys consecutive numbers. */
function numberedFrom(firstCode: number, keys: readonly string[]): KeyTable {
  return Object.fromEntries(keys.map((key, index) => [firstCode + index, key]))
}

/** The named keys of the kitty keyboard protocol, which are sent as `CSI NUMBER ; modifiers u`. */
export const KITTY_KEYS: KeyTable = {
  9: 'tab',
  13: 'enter',
  27: 'escape',
  32: 'space',
  127: 'backspace',
  ...numberedFrom(KITTY_CAPS_LOCK_CODE, [...LOCK_KEYS, 'printscreen', 'pause', 'menu']),
  ...numberedFrom(KITTY_FIRST_MEDIA_CODE, MEDIA_KEYS),
  ...numberedFrom(KITTY_F13_CODE, F13_TO_F35),
  // The left-hand modifiers come first, and then the right-hand ones.
  ...numberedFrom(KITTY_FIRST_MODIFIER_CODE, [...MODIFIERS_OF_ONE_SIDE, ...MODIFIERS_OF_ONE_SIDE, ...LEVEL_SHIFTS]),
}

/** The keypad in the kitty keyboard protocol. Each of its keys counts as the ordinary key with the same label. */
export const KITTY_KEYPAD = numberedFrom(KITTY_FIRST_KEYPAD_CODE, [
  ...'0123456789./*-+',
  ...'enter = , left right up down pageup pagedown home end insert delete begin'.split(' '),
])

/** Looks a table up backwards: returns the letter or number that stands for a key. */
export function codeOf(table: KeyTable, key: string): string | undefined {
  return Object.keys(table).find((code) => table[code] === key)
}
