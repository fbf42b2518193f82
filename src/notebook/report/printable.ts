/** Matches control characters other than tab and line feed, and XML's forbidden lone surrogates, U+FFFE and U+FFFF. */
const UNPRINTABLE = /[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]/gu

/** Spells out the characters that a terminal would obey, or an XML reader refuse. ESC becomes `\u001b`. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`)
}
