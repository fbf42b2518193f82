import type { Environment } from '../base/xdg.ts'
import { parseXColor } from '../text/palette.ts'
import type { Palette } from '../text/style.ts'
import { visible } from '../text/visible.ts'
import type { HostTerminal } from '../ui/ports.ts'

const KNOWN_TRUECOLOR = /kitty|ghostty|wezterm|alacritty|foot|iterm|contour|konsole|vte|tmux|wtx|direct/i
const COLOR_QUERIES = `\x1b]10;?\x1b\\\x1b]11;?\x1b\\${Array.from({ length: 16 }, (_, index) => `\x1b]4;${index};?\x1b\\`).join('')}`

/** Every terminal answers this, and in order: so its answer shows that all that went before has arrived. */
export const ROUND_TRIP = '\x1b[c'
export const answersRoundTrip = (reply: string): boolean => /^\x1b\[\?[\d;]*c$/.test(reply)

/** What the host terminal can do: a guess from its variables, corrected by its answers. */
export class Host implements HostTerminal {
  colors: Palette = {}
  depth: 16 | 256 | 'rgb'
  readonly unicode: boolean
  /** Its name and version, if it has said. */
  name: string | undefined
  kittyKeys = false
  modifyOtherKeys = false
  /** The wtx sessions that it is itself shown in. */
  enclosing: readonly string[] = []
  /** The Linux console and real VTs print what they do not understand. */
  readonly plain: boolean

  constructor({ TERM = '', COLORTERM = '', LC_ALL, LC_CTYPE, LANG }: Environment) {
    this.plain = /^(linux|vt\d|dumb|ansi|cons)/.test(TERM)
    this.depth =
      /truecolor|24bit/.test(COLORTERM) || KNOWN_TRUECOLOR.test(TERM) ? 'rgb' : TERM.includes('256') ? 256 : 16
    // No locale at all is usual in containers and over SSH, and says nothing against UTF-8.
    this.unicode = /utf-?8/i.test(LC_ALL || LC_CTYPE || LANG || 'UTF-8')
  }

  get extendedKeys(): boolean {
    return this.kittyKeys || this.modifyOtherKeys
  }

  /** Its version, 24-bit colour, both key protocols, the sessions around it, and its colours. */
  get queries(): string {
    return this.plain ? '' : `\x1b[>q\x1bP+q524742\x1b\\\x1b[?u\x1b[?4m\x1b]9001;?\x1b\\${COLOR_QUERIES}`
  }

  /** Takes in one of its answers. Returns what to ask next, if anything. */
  learn(reply: string): string | undefined {
    const [, slot, index, spec] = /^\x1b\](10|11|4;(\d{1,3}));(.*)/s.exec(reply) ?? []
    const color = parseXColor(spec ?? '')
    if (color !== undefined) {
      const change = index
        ? { indexed: Object.assign([...(this.colors.indexed ?? [])], { [index]: color }) }
        : { [slot === '10' ? 'foreground' : 'background']: color }
      this.colors = { ...this.colors, ...change }
    }
    this.name = /^\x1bP>\|([ -~]{1,80})/.exec(reply)?.[1] ?? this.name
    this.enclosing = /^\x1b\]9001;([\w ]+)/.exec(reply)?.[1]?.split(' ') ?? this.enclosing
    if (reply.startsWith('\x1bP1+r524742') || KNOWN_TRUECOLOR.test(this.name ?? '')) this.depth = 'rgb'
    this.kittyKeys ||= /^\x1b\[\?\d+u$/.test(reply)
    this.modifyOtherKeys ||= /^\x1b\[>4;\dm$/.test(reply)
    return /^\x1b\[\?997;/.test(reply) ? COLOR_QUERIES : undefined
  }

  copy(text: string): string {
    return this.plain ? '' : `\x1b]52;c;${Buffer.from(text).toString('base64')}\x07`
  }

  notify(title: string, body: string): string {
    const text = visible([title, body].filter(Boolean).join(': '))
    // A text that began with a number and a semicolon would be read as another request.
    return this.plain ? '' : `\x1b]9;${text.replace(/^(?=\d+(;|$))/, ' ')}\x07`
  }

  title(text: string): string {
    return this.plain ? '' : `\x1b]2;${this.unicode ? visible(text) : text.replace(/[^ -~]/gu, '?')}\x07`
  }
}
