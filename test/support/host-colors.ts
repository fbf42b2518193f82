import { schemes } from '../../defaults/defaults.json'

const COLOR_KEYS = ['black', 'red', 'green', 'yellow', 'blue', 'purple', 'cyan', 'white']
const BRIGHT_KEYS = COLOR_KEYS.map((key) => `bright${key[0].toUpperCase()}${key.slice(1)}`)
const XTERM_COLORS = `#000000 #cd0000 #00cd00 #cdcd00 #0000ee #cd00cd #00cdcd #e5e5e5
  #7f7f7f #ff0000 #00ff00 #ffff00 #5c5cff #ff00ff #00ffff #ffffff`.split(/\s+/)

export function colorsOfScheme(wanted) {
  const scheme = schemes.find(({ name }) => name === wanted)
  const { foreground, background } = scheme
  return { foreground, background, indexed: [...COLOR_KEYS, ...BRIGHT_KEYS].map((key) => scheme[key]) }
}

/** The colours of some hosts, as `#rrggbb`. */
export const HOST_COLORS = {
  'xterm on white': { foreground: '#000000', background: '#ffffff', indexed: XTERM_COLORS },
  'xterm on black': { foreground: '#e5e5e5', background: '#000000', indexed: XTERM_COLORS },
  'Solarized Dark': colorsOfScheme('Solarized Dark'),
  'Solarized Light': colorsOfScheme('Solarized Light'),
}

/** A test client's answers to the queries for its colours. `#282c34` is written `rgb:28/2c/34` there. */
export function colorAnswers({ foreground, background, indexed }) {
  const entries = [['10', foreground], ['11', background], ...indexed.map((color, index) => [`4;${index}`, color])]
  const answerOf = (code, color) => `\x1b]${code};rgb:${color.slice(1).match(/../g).join('/')}\x07`
  return Object.fromEntries(entries.map(([code, color]) => [`\x1b]${code};?`, answerOf(code, color)]))
}
