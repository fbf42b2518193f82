/** Characters that could make a command do something other than what it shows. */
import { visibleLines } from '../../text/visible.ts'

const INVISIBLE = /[\u00a0\u200b\u2060-\u2064\ufeff]/g

/** Code with every control, bidirectional and invisible character drawn. Tabs and line ends stay. */
export function revealed(code: string): string {
  return visibleLines(code).replace(
    INVISIBLE,
    (char) => `<U+${char.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}>`,
  )
}

/** How the first such character is drawn, if there is one. */
export function firstHidden(code: string): string | undefined {
  const char = revealed(code) === code ? undefined : [...code].find((each) => revealed(each) !== each)
  return char && revealed(char)
}
