/** The styles of a page. They use only the host terminal's palette and attributes, which suit any theme. */

/** The parameters of the SGR sequences that a page uses. */
export const SGR = {
  reset: 0,
  bold: 1,
  dim: 2,
  italic: 3,
  underline: 4,
  strike: 9,
  normalWeight: 22,
  noItalic: 23,
  noUnderline: 24,
  noStrike: 29,
  red: 31,
  green: 32,
  yellow: 33,
  magenta: 35,
  cyan: 36,
  defaultColor: 39,
} as const

export type Styler = (text: string) => string

export const sgr = (...parameters: readonly number[]): string => `\x1b[${parameters.join(';')}m`

/** Makes a function that puts the SGR parameters `on` before a text, and the parameters `off` after it. */
export function styler(on: readonly number[], off: readonly number[]): Styler {
  const start = sgr(...on)
  const end = sgr(...off)
  return (text) => start + text + end
}

export const bold = styler([SGR.bold], [SGR.normalWeight])
export const dim = styler([SGR.dim], [SGR.normalWeight])
export const italic = styler([SGR.italic], [SGR.noItalic])
export const colored = (color: number): Styler => styler([color], [SGR.defaultColor])
export const cyan = colored(SGR.cyan)
