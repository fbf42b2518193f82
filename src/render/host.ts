/** The host is the user's own terminal, in which a client runs. This file finds out what it can do. */
import type { Environment } from '../base/xdg.ts'
import type { PixelSize } from '../images/picture.ts'
import { BEL, CSI, DCS, OSC, ST } from '../text/control-codes.ts'
import { parseXColor } from '../text/palette.ts'
import type { Palette } from '../text/style.ts'
import { visible } from '../text/visible.ts'
import type { HostTerminal } from '../ui/ports.ts'
import type { ColorDepth } from './downgrade.ts'
import { HostGraphics } from './pictures/host-graphics.ts'

/** Terminals that are known to have 24-bit colour, by their `TERM` or by the name that they report. */
const TRUECOLOR_TERMINALS = /kitty|ghostty|wezterm|alacritty|foot|iterm|contour|konsole|vte|tmux|wtx|direct/i
/** The name that xterm reports, with its patch number: for example, `XTerm(390)`. */
const XTERM_NAME = /^XTerm\((\d+)\)/
/** From this patch number on, xterm shows 24-bit colour exactly. */
const FIRST_TRUECOLOR_XTERM = 331
/** Terminals that are known to have curly and coloured underlines, by their `TERM` or by the name that they report. */
const STYLED_UNDERLINE_TERMINALS =
  /kitty|ghostty|wezterm|alacritty|foot|iterm|contour|konsole|vte|tmux|wtx|mintty|xterm\.js/i
/** The `TERM` of the Linux console, of real VTs, and of the like. */
const BASIC_TERMINALS = /^(linux|vt\d|dumb|ansi|cons)/

/** The numbers of the OSC sequences that are sent from here. */
const OSC_CODE = {
  TITLE: 2,
  PALETTE_COLOR: 4,
  NOTIFICATION: 9,
  FOREGROUND: 10,
  BACKGROUND: 11,
  CLIPBOARD: 52,
  /**
   * This one is wtx's own. A host that is a wtx pane replies with the tokens of the sessions around it, which are
   * random strings that identify them. A client must not attach to one of those, which would show a session inside
   * itself.
   */
  ENCLOSING_SESSIONS: 9001,
} as const

/**
 * The name of the terminfo capability `RGB`, in hexadecimal, as xterm's query for a capability (XTGETTCAP) needs it.
 */
const RGB_CAPABILITY = '524742'
/** The capability `Smulx`, which sets an underline's style. */
const UNDERLINE_CAPABILITY = '536d756c78'
const QUERIED_PALETTE_COLORS = 16

const NAME_QUERY = `${CSI}>q`
const TRUECOLOR_QUERY = `${DCS}+q${RGB_CAPABILITY}${ST}`
const UNDERLINE_QUERY = `${DCS}+q${UNDERLINE_CAPABILITY}${ST}`
const KITTY_KEYS_QUERY = `${CSI}?u`
const MODIFY_OTHER_KEYS_QUERY = `${CSI}?4m`
const ENCLOSING_SESSIONS_QUERY = `${OSC}${OSC_CODE.ENCLOSING_SESSIONS};?${ST}`
const COLOR_QUERIES = [
  `${OSC}${OSC_CODE.FOREGROUND};?${ST}`,
  `${OSC}${OSC_CODE.BACKGROUND};?${ST}`,
  ...Array.from({ length: QUERIED_PALETTE_COLORS }, (_, index) => `${OSC}${OSC_CODE.PALETTE_COLOR};${index};?${ST}`),
].join('')

/** For example, `DCS >|XTerm(390)`. */
const NAME_REPLY = /^\x1bP>\|([ -~]{1,80})/
const TRUECOLOR_REPLY_START = `${DCS}1+r${RGB_CAPABILITY}`
const UNDERLINE_REPLY_START = `${DCS}1+r${UNDERLINE_CAPABILITY}`
/** For example, `CSI ? 1 u`. */
const KITTY_KEYS_REPLY = /^\x1b\[\?\d+u$/
/** For example, `CSI > 4;2 m`. */
const MODIFY_OTHER_KEYS_REPLY = /^\x1b\[>4;\dm$/
/** For example, `OSC 9001;0a1b2c 3d4e5f`. */
const ENCLOSING_SESSIONS_REPLY = new RegExp(String.raw`^\x1b\]${OSC_CODE.ENCLOSING_SESSIONS};([\w ]+)`)
/** The foreground or background: for example, `OSC 11;rgb:0000/0000/0000`. */
const DEFAULT_COLOR_REPLY = new RegExp(String.raw`^\x1b\](${OSC_CODE.FOREGROUND}|${OSC_CODE.BACKGROUND});(.*)`, 's')
/** For example, `OSC 4;1;rgb:cdcd/0000/0000`. */
const PALETTE_COLOR_REPLY = new RegExp(String.raw`^\x1b\]${OSC_CODE.PALETTE_COLOR};(\d{1,3});(.*)`, 's')
/** The host sends this unasked, when it changes between a dark and a light theme. */
const THEME_CHANGE_START = `${CSI}?997;`

/**
 * The query for device attributes. Every terminal answers it, and answers in order, so the answer shows that the
 * terminal has taken in everything that was sent before it.
 */
export const ROUND_TRIP_QUERY = `${CSI}c`
/** For example, `CSI ? 62;4 c`. */
const DEVICE_ATTRIBUTES_REPLY = /^\x1b\[\?[\d;]*c$/

export function answersRoundTrip(reply: string): boolean {
  return DEVICE_ATTRIBUTES_REPLY.test(reply)
}

function guessColorDepth({ TERM = '', COLORTERM = '' }: Environment): ColorDepth {
  if (/truecolor|24bit/.test(COLORTERM) || TRUECOLOR_TERMINALS.test(TERM)) return 'rgb'
  return TERM.includes('256') ? 256 : 16
}

/** Returns the palette with the colour that a reply gives. A reply that gives no colour changes nothing. */
function withReportedColor(palette: Palette, reply: string): Palette {
  const defaultColorMatch = DEFAULT_COLOR_REPLY.exec(reply)
  const [, number, specification = ''] = defaultColorMatch ?? PALETTE_COLOR_REPLY.exec(reply) ?? []
  const color = parseXColor(specification)
  if (color === undefined) return palette

  if (defaultColorMatch) {
    const isForeground = Number(number) === OSC_CODE.FOREGROUND
    return isForeground ? { ...palette, foreground: color } : { ...palette, background: color }
  }
  const indexed = [...(palette.indexed ?? [])]
  indexed[Number(number)] = color
  return { ...palette, indexed }
}

/** What the host can do: a guess from its environment variables, which its replies to `queries` then correct. */
export class Host implements HostTerminal {
  colors: Palette = {}
  /** The size of the host's palette, or `rgb` if it shows any 24-bit colour. */
  depth: ColorDepth
  /** Whether the host has curly, double and coloured underlines. */
  styledUnderlines: boolean
  /** Whether the host's locale uses UTF-8. */
  readonly unicode: boolean
  /** The host's name and version, if it has reported them. */
  name: string | undefined
  /** Whether the host has the kitty keyboard protocol. */
  kittyKeys = false
  /** Whether the host has xterm's modifyOtherKeys, which lets it send chords such as Ctrl+Enter. */
  modifyOtherKeys = false
  /** If the host is itself a wtx pane, these are the tokens of the sessions that it is shown in. */
  enclosingSessions: readonly string[] = []
  /** Whether the host prints the sequences that it does not understand. Such a host is sent only basic ones. */
  readonly isBasic: boolean
  /** Whether the user has set `NO_COLOR`, so that wtx's own text has none. */
  readonly refusesColor: boolean
  /** Which picture protocols the host has, and the size of its cells. */
  readonly graphics: HostGraphics

  constructor(env: Environment) {
    this.isBasic = BASIC_TERMINALS.test(env.TERM ?? '')
    this.depth = guessColorDepth(env)
    this.refusesColor = Boolean(env.NO_COLOR)
    this.graphics = new HostGraphics(env.TERM ?? '')
    // VTE's terminals and Windows Terminal call themselves xterm, and set a variable of their own.
    this.styledUnderlines =
      STYLED_UNDERLINE_TERMINALS.test(env.TERM ?? '') || Boolean(env.VTE_VERSION ?? env.WT_SESSION)
    // Having no locale at all is usual in containers and over SSH, and says nothing against UTF-8.
    const locale = env.LC_ALL || env.LC_CTYPE || env.LANG || 'UTF-8'
    this.unicode = /utf-?8/i.test(locale)
  }

  get cellSize(): PixelSize | undefined {
    return this.graphics.cellSize
  }

  get extendedKeys(): boolean {
    return this.kittyKeys || this.modifyOtherKeys
  }

  /** The queries to send to the host when a client attaches. */
  get queries(): string {
    if (this.isBasic) return ''
    const keyQueries = KITTY_KEYS_QUERY + MODIFY_OTHER_KEYS_QUERY
    const drawingQueries = TRUECOLOR_QUERY + UNDERLINE_QUERY + this.graphics.queries
    return NAME_QUERY + drawingQueries + keyQueries + ENCLOSING_SESSIONS_QUERY + COLOR_QUERIES
  }

  /** Records what one of the host's replies says. Returns further queries to send, if the reply calls for any. */
  recordReply(reply: string): string | undefined {
    this.colors = withReportedColor(this.colors, reply)

    const name = NAME_REPLY.exec(reply)?.[1]
    if (name) this.recordName(name)
    if (reply.startsWith(TRUECOLOR_REPLY_START)) this.depth = 'rgb'
    if (reply.toLowerCase().startsWith(UNDERLINE_REPLY_START.toLowerCase())) this.styledUnderlines = true

    const sessionTokens = ENCLOSING_SESSIONS_REPLY.exec(reply)?.[1]
    if (sessionTokens) this.enclosingSessions = sessionTokens.split(' ')

    if (KITTY_KEYS_REPLY.test(reply)) this.kittyKeys = true
    if (MODIFY_OTHER_KEYS_REPLY.test(reply)) this.modifyOtherKeys = true
    return reply.startsWith(THEME_CHANGE_START) ? COLOR_QUERIES : undefined
  }

  /** Returns the sequence that copies text on the host. `targets` are OSC 52's letters, as `c` for the clipboard. */
  copySequence(text: string, targets: string): string {
    return this.oscSequence(OSC_CODE.CLIPBOARD, `${targets};${Buffer.from(text).toString('base64')}`)
  }

  /** Returns the sequence that shows a desktop notification. */
  notificationSequence(title: string, body: string): string {
    const text = visible([title, body].filter(Boolean).join(': '))
    // OSC 9 followed by a number is another request, such as a progress report. A leading space keeps it text.
    const looksLikeRequest = /^\d+(;|$)/.test(text)
    return this.oscSequence(OSC_CODE.NOTIFICATION, looksLikeRequest ? ` ${text}` : text)
  }

  /** Returns the sequence that sets the title of the host's window. */
  titleSequence(text: string): string {
    const printable = this.unicode ? visible(text) : text.replace(/[^ -~]/gu, '?')
    return this.oscSequence(OSC_CODE.TITLE, printable)
  }

  private recordName(name: string): void {
    this.name = name
    const xtermPatch = Number(XTERM_NAME.exec(name)?.[1])
    if (TRUECOLOR_TERMINALS.test(name) || xtermPatch >= FIRST_TRUECOLOR_XTERM) this.depth = 'rgb'
    // The name is surer than the environment, which may come from a terminal further out.
    this.styledUnderlines = STYLED_UNDERLINE_TERMINALS.test(name)
  }

  /** A basic host would print the sequence as text, so it gets an empty string. */
  private oscSequence(code: number, payload: string): string {
    return this.isBasic ? '' : `${OSC}${code};${payload}${BEL}`
  }
}
