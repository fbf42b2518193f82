/** Answers what programs ask about the terminal, where xterm.js has no answer or a wrong one. */
import { VERSION } from '../protocol/installation.ts'
import { sgrOf } from '../text/ansi.ts'
import { CSI, DCS, ST } from '../text/control-codes.ts'
import type { Screen } from './screen.ts'
import { HANDLED, PASS_ON } from './sequences.ts'

/** DA1, `CSI c`, which asks what kind of terminal this is. */
const QUERY_DEVICE_ATTRIBUTES = { final: 'c' }
/** XTVERSION, `CSI > q`. */
const QUERY_VERSION = { prefix: '>', final: 'q' }
/** XTGETTCAP, `DCS + q names ST`, which asks for terminfo capabilities. Names and values are sent in hexadecimal. */
const QUERY_CAPABILITIES = { intermediates: '+', final: 'q' }
/** DECRQSS, `DCS $ q setting ST`. It names a setting by the end of the sequence that sets it. */
const QUERY_SETTING = { intermediates: '$', final: 'q' }
const CURSOR_SHAPE_SETTING = ' q'
const STYLE_SETTING = 'm'

/** The reply to a DCS query starts with one of these digits. */
const REPLY_STATUS = { unknown: 0, known: 1 }

// The reply to DA1 lists the terminal's model and then its features, by these numbers.
const VT220 = 62
const HAS_SIXEL = 4
const HAS_COLOR = 22
const HAS_CLIPBOARD = 52
const DEVICE_ATTRIBUTES = `${CSI}?${VT220};${HAS_SIXEL};${HAS_COLOR};${HAS_CLIPBOARD}c`

/** DECID, `ESC Z`, which is the VT100's form of DA1. */
const IDENTIFY_TERMINAL = { final: 'Z' }

/** DSR, `CSI ? NUMBER n`, which asks about the parts of a DEC terminal. Whoever asks waits for the answer. */
const QUERY_DEVICE_STATUS = { prefix: '?', final: 'n' }
const DEVICE_STATUS_REPLIES: Readonly<Record<number, string>> = {
  15: `${CSI}?13n`, // There is no printer.
  25: `${CSI}?21n`, // User-defined keys are locked.
  26: `${CSI}?27;1n`, // The keyboard is North American.
  53: `${CSI}?53n`, // There is no locator.
  55: `${CSI}?53n`,
  56: `${CSI}?57;0n`, // The locator's type is unknown.
  62: `${CSI}0*{`, // There is no room for macros.
  75: `${CSI}?70n`, // No data has been lost.
  85: `${CSI}?83n`, // There are no further sessions.
}

/** DECRQM, `CSI MODE $ p`, which asks whether one of ECMA-48's modes is on. */
const QUERY_ANSI_MODE = { intermediates: '$', final: 'p' }
/** The modes of block-mode terminals, such as guarded areas. xterm knows them, and reports that they are always off. */
const BLOCK_TERMINAL_MODES = [1, 5, 7, 10, 11, 13, 14, 15, 16, 17, 18, 19]
/** In the reply to DECRQM, this says that the mode is off and cannot be turned on. */
const ALWAYS_RESET = 4

const MAX_CAPABILITIES_PER_QUERY = 64
const HEX_CAPABILITY_NAME = /^[\da-f]{1,64}$/i
/** The terminfo capabilities by name. One with an empty value is a flag. */
const CAPABILITIES = new Map([
  ['TN', 'xterm-256color'], // The terminal's name
  ['name', 'xterm-256color'],
  ['Co', '256'], // The size of the palette
  ['colors', '256'],
  ['RGB', '8/8/8'], // The bits in each channel of a direct colour
  ['Tc', ''], // It has 24-bit colours.
  ['Su', ''], // It has styled underlines.
  ['Smulx', '\x1b[4:%p1%dm'], // How to set the underline's style
  ['Ms', '\x1b]52;%p1%s;%p2%s\x07'], // How to set the clipboard
  ['Ss', '\x1b[%p1%d q'], // How to set the cursor's shape
  ['Se', '\x1b[0 q'], // How to reset the cursor's shape
])

/** Registers a handler for each query with the screen's parser. `reply` writes to the program's input. */
export function answerQueries(screen: Screen, reply: (text: string) => void): void {
  const { parser } = screen.xterm
  parser.registerCsiHandler(QUERY_DEVICE_ATTRIBUTES, ([param]) => {
    // With a parameter other than 0, the sequence is not a query.
    if (!param) reply(DEVICE_ATTRIBUTES)
    return HANDLED
  })
  parser.registerEscHandler(IDENTIFY_TERMINAL, () => {
    reply(DEVICE_ATTRIBUTES)
    return HANDLED
  })
  parser.registerCsiHandler(QUERY_DEVICE_STATUS, ([part]) => {
    const status = DEVICE_STATUS_REPLIES[Number(part)]
    if (!status) return PASS_ON
    reply(status)
    return HANDLED
  })
  parser.registerCsiHandler(QUERY_ANSI_MODE, ([mode]) => {
    if (!BLOCK_TERMINAL_MODES.includes(Number(mode))) return PASS_ON
    reply(`${CSI}${Number(mode)};${ALWAYS_RESET}$y`)
    return HANDLED
  })
  parser.registerCsiHandler(QUERY_VERSION, () => {
    reply(`${DCS}>|wtx ${VERSION}${ST}`)
    return HANDLED
  })
  parser.registerDcsHandler(QUERY_CAPABILITIES, (hexNames) => {
    for (const hexName of hexNames.split(';', MAX_CAPABILITIES_PER_QUERY)) {
      if (HEX_CAPABILITY_NAME.test(hexName)) reply(capabilityReply(hexName))
    }
    return HANDLED
  })
  parser.registerDcsHandler(QUERY_SETTING, (setting) => {
    const value = describeSetting(screen, setting)
    if (value === undefined) return PASS_ON
    reply(`${DCS}${REPLY_STATUS.known}$r${value}${ST}`)
    return HANDLED
  })
}

function capabilityReply(hexName: string): string {
  const value = CAPABILITIES.get(Buffer.from(hexName, 'hex').toString())
  if (value === undefined) return `${DCS}${REPLY_STATUS.unknown}+r${hexName}${ST}`
  const hexValue = Buffer.from(value).toString('hex').toUpperCase()
  const entry = value === '' ? hexName : `${hexName}=${hexValue}`
  return `${DCS}${REPLY_STATUS.known}+r${entry}${ST}`
}

/**
 * Returns the sequence that gives a setting its present value, without the CSI, for the two settings that xterm.js
 * gets wrong. It always reports a block cursor and a plain style, from which editors infer a lack of 24-bit colours.
 */
function describeSetting({ emulator }: Screen, setting: string): string | undefined {
  if (setting === CURSOR_SHAPE_SETTING) return `${emulator.cursorShape}${CURSOR_SHAPE_SETTING}`
  if (setting === STYLE_SETTING) return sgrOf(emulator.pen).slice(CSI.length)
  return undefined
}
