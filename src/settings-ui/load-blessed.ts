/** Loads blessed, the library that draws the Settings UI, and mends two things in it that have gone out of date. */
import { dirname, join } from 'node:path'
import type * as Blessed from 'blessed'
import { installed } from '../protocol/installation.ts'

/** The terminal type that blessed draws for, whatever the real one is. */
export const TERMINAL_TYPE = 'xterm-256color'

/** The internals of blessed that are patched here. Its type declarations leave them out. */
interface BlessedInternals {
  unicode: {
    charWidth(textOrCodePoint: string | number, index?: number): number
    /** blessed finds double-width characters with `all`. `wide` matches those in the Basic Multilingual Plane. */
    chars: Record<'all' | 'wide', RegExp>
  }
  Tput: { prototype: { readTerminfo(file?: string): unknown } }
}

const EMOJI = String.raw`\p{Emoji_Presentation}`
const STARTS_WITH_EMOJI = new RegExp(`^${EMOJI}`, 'u')
const SUPPLEMENTARY_IDEOGRAPH = String.raw`[\u{20000}-\u{3fffd}]`
const EMOJI_WIDTH_CELLS = 2

export function loadBlessed(): typeof Blessed {
  // blessed reads files beside its own code, so it is required from the installed package and is not bundled.
  const requireInstalled = installed()
  const blessed = requireInstalled('blessed') as typeof Blessed & BlessedInternals
  const blessedFolder = dirname(requireInstalled.resolve('blessed/package.json'))
  useTerminfoFile(blessed, join(blessedFolder, 'usr', TERMINAL_TYPE))
  makeEmojiWide(blessed)
  return blessed
}

/** blessed cannot parse the terminfo files of current systems, so it is made to read one that it ships with. */
function useTerminfoFile({ Tput }: BlessedInternals, file: string): void {
  const { readTerminfo } = Tput.prototype
  Tput.prototype.readTerminfo = function () {
    return readTerminfo.call(this, file)
  }
}

/** blessed's width tables are older than emoji, so it would give each of them one cell. */
function makeEmojiWide({ unicode }: BlessedInternals): void {
  const { charWidth, chars } = unicode
  unicode.charWidth = (text, index) => {
    const isEmoji = typeof text === 'string' && STARTS_WITH_EMOJI.test(text.slice(index))
    return isEmoji ? EMOJI_WIDTH_CELLS : charWidth(text, index)
  }

  // blessed expects a single group, so the parentheses around its own pattern are taken off.
  const otherWideCharacter = chars.wide.source.slice(1, -1)
  chars.all = new RegExp(`(${EMOJI}|${SUPPLEMENTARY_IDEOGRAPH}|${otherWideCharacter})`, 'gu')
}
