/** Answers to what programs ask about the terminal, and limits on what they may ask it to repeat. */
import { VERSION } from '../protocol/installation.ts'
import { sgrOf } from '../text/ansi.ts'
import type { Screen } from './screen.ts'

/** For XTGETTCAP. An empty value is a flag. */
const CAPABILITIES = new Map(
  Object.entries({
    TN: 'xterm-256color',
    name: 'xterm-256color',
    Co: '256',
    colors: '256',
    RGB: '8/8/8',
    Tc: '',
    Su: '',
    Smulx: '\x1b[4:%p1%dm',
    Ms: '\x1b]52;%p1%s;%p2%s\x07',
    Ss: '\x1b[%p1%d q',
    Se: '\x1b[0 q',
  }),
)

export function answerQueries(screen: Screen, reply: (text: string) => void): void {
  const { parser } = screen.xterm
  const answer = (text: string): true => {
    reply(text)
    return true
  }
  // A VT220 with colour and the clipboard.
  parser.registerCsiHandler({ final: 'c' }, ([param]) => !!param || answer('\x1b[?62;22;52c'))
  parser.registerCsiHandler({ prefix: '>', final: 'q' }, () => answer(`\x1bP>|wtx ${VERSION}\x1b\\`))
  parser.registerDcsHandler({ intermediates: '+', final: 'q' }, (names) => {
    for (const hex of names.split(';', 64).filter((name) => /^[\da-f]{1,64}$/i.test(name))) {
      const value = CAPABILITIES.get(Buffer.from(hex, 'hex').toString())
      reply(
        `\x1bP${value === undefined ? 0 : 1}+r${hex}${value ? `=${Buffer.from(value).toString('hex').toUpperCase()}` : ''}\x1b\\`,
      )
    }
    return true
  })
  // xterm.js always says that the pen is plain, which editors take to mean that there are no 24-bit colours,
  // and that the cursor is a block.
  parser.registerDcsHandler({ intermediates: '$', final: 'q' }, (setting) => {
    if (setting === ' q') return answer(`\x1bP1$r${screen.emulator.cursorShape} q\x1b\\`)
    return setting === 'm' && answer(`\x1bP1$r${sgrOf(screen.emulator.pen).slice(2)}\x1b\\`)
  })
}

const MOST_REPEATS = 4096

/** xterm.js loops as often as it is told to. Beyond the screen's size, more of these changes nothing. */
export function clampRepeats(screen: Screen): void {
  const limits: [finals: string, limit: () => number][] = [
    ['LMST', () => screen.rows],
    ['IZ', () => screen.cols],
    ['b', () => MOST_REPEATS],
  ]
  for (const [finals, limit] of limits) {
    for (const final of finals) {
      screen.emulator.limitFirstParameter(final, limit)
    }
  }
}
