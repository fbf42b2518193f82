/** Decodes the text of a shell's `$'…'`, as bash does in a UTF-8 locale. */
import { isUtf8 } from 'node:buffer'
import { DELETE, MAX_CODE_POINT } from './character-codes.ts'

const NAMED_CHARACTERS: Readonly<Record<string, string>> = {
  a: '\x07',
  b: '\b',
  e: '\x1b',
  E: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
  '\\': '\\',
  "'": "'",
  '"': '"',
  '?': '?',
}

const OCTAL_BYTE = /\\(?<octal>[0-7]{1,3})/
const HEX_BYTE = /\\x(?<hex>[\da-fA-F]{1,2})/
const CODE_POINT = /\\(?<codePoint>u[\da-fA-F]{1,4}|U[\da-fA-F]{1,8})/
/** Matches `\cA`, which stands for Ctrl+A. Ctrl with a backslash may be written `\c\\`. */
const CONTROL_KEY = /\\c(?<control>\\\\|[ -~])/
const NAMED_CHARACTER = /\\(?<name>[abeEfnrtv\\'"?])/
/** A backslash that starts no escape stays as it is. */
const PLAIN_TEXT = /[^\\]+|\\/
const PIECE = new RegExp(
  [OCTAL_BYTE, HEX_BYTE, CODE_POINT, CONTROL_KEY, NAMED_CHARACTER, PLAIN_TEXT].map(({ source }) => source).join('|'),
  'g',
)

const SURROGATES = { first: 0xd800, last: 0xdfff }
const CONTROL_KEY_MASK = 0x1f
/** UTF-8 never has this byte, so it stands for a code that is no character. */
const INVALID_BYTE = 0xff

function encodeCodePoint(code: number): Buffer {
  const isSurrogate = code >= SURROGATES.first && code <= SURROGATES.last
  return isSurrogate || code > MAX_CODE_POINT ? Buffer.of(INVALID_BYTE) : Buffer.from(String.fromCodePoint(code))
}

function bytesOf(piece: RegExpMatchArray): Buffer {
  const { octal, hex, codePoint, control, name } = piece.groups!
  if (octal) return Buffer.of(parseInt(octal, 8))
  if (hex) return Buffer.of(parseInt(hex, 16))
  if (codePoint) return encodeCodePoint(parseInt(codePoint.slice(1), 16))
  if (control) return Buffer.of(control === '?' ? DELETE : control.charCodeAt(0) & CONTROL_KEY_MASK)
  return Buffer.from(name ? NAMED_CHARACTERS[name]! : piece[0])
}

/** Returns undefined if the escapes give a NUL or bytes that are not UTF-8, since no word can hold those. */
export function decodeDollarQuoted(text: string): string | undefined {
  const bytes = Buffer.concat(Array.from(text.matchAll(PIECE), bytesOf))
  return isUtf8(bytes) && !bytes.includes(0) ? bytes.toString() : undefined
}
