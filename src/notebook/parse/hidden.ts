/** Characters that could make a command do something other than what it shows. */
import { visibleLines } from '../../text/visible.ts'

/** The no-break space, the zero-width space, the word joiner, the invisible operators and the BOM. */
const INVISIBLE = /[\u00a0\u200b\u2060-\u2064\ufeff]/g

const codePointName = (character: string): string =>
  `<U+${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}>`

/** Spells out each control, bidirectional and invisible character, as `^[` or `<U+200B>`. Tabs and line ends stay. */
export function revealHidden(code: string): string {
  return visibleLines(code).replace(INVISIBLE, codePointName)
}

/** Returns the first hidden character of some code, as `revealHidden` spells it out, if there is one. */
export function firstHiddenCharacter(code: string): string | undefined {
  if (revealHidden(code) === code) return undefined
  for (const character of code) {
    if (revealHidden(character) !== character) return revealHidden(character)
  }
  return undefined
}
