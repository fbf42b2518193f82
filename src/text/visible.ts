/** Control characters, line separators, and the characters that reorder bidirectional text. */
const UNSAFE = /[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g

function picture(char: string): string {
  const code = char.charCodeAt(0)
  if (code < 0x20) return String.fromCharCode(0x2400 + code)
  return code === 0x7f ? '␡' : `<U+${code.toString(16).toUpperCase().padStart(4, '0')}>`
}

/** Foreign text as one line that can be seen for what it is: ESC becomes ␛, and U+202E becomes `<U+202E>`. */
export const visible = (text: string): string => text.replace(UNSAFE, picture)

/** As `visible`, keeping line feeds and tabs. */
export function visibleLines(text: string): string {
  return text.replace(UNSAFE, (char) => (char === '\n' || char === '\t' ? char : picture(char)))
}
