/** Characters that could make a command do something other than what it shows. */
import { visibleLines } from '../../text/visible.ts'

/** The no-break space, the zero-width space, the word joiner, the invisible operators and the BOM. */
const INVISIBLE = /[\u00a0\u200b\u2060-\u2064\ufeff]/g

const codePointName = (character: string): string =>
  `<U+${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}>`

/** Code with every control, bidirectional and invisible character drawn. Tabs and line ends stay. */
export function revealHidden(code: string): string {
  return visibleLines(code).replace(INVISIBLE, codePointName)
}

/** How the first hidden character of some code is drawn, if it has one. */
export function firstHiddenCharacter(code: string): string | undefined {
  if (revealHidden(code) === code) return undefined
  for (const character of code) {
    if (revealHidden(character) !== character) return revealHidden(character)
  }
  return undefined
}
