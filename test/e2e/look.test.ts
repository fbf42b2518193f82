import { describe, expect, test } from 'vitest'
import { contrastOf } from '../../src/text/contrast.ts'
import { blend, standardColor } from '../../src/text/palette.ts'
import { parseHexColor, rgbColor } from '../../src/text/style.ts'
import { colorAnswers, HOST_COLORS } from '../support/host-colors.ts'
import { fence } from '../support/notebook.ts'
import { startWtx } from '../support/wtx.ts'

const PAGE = `# Title\n\nSee [a link](b.md) and \`code\`.\n\n> [!WARNING]\n> Careful\n\n${fence('# why\necho "one" $HOME\nfalse\ntrue')}`
const TRUECOLOR = { TERM: 'xterm-256color', COLORTERM: 'truecolor' }
const BOX_DRAWING = /[\u2500-\u257f]/

/** A shell with a yellow prompt, a notebook whose run has failed, and the key guide over both. */
async function showEverything(colors, env) {
  const wtx = startWtx({ files: { 'a.md': PAGE, '.bashrc': String.raw`PS1='\[\e[33m\]%%\[\e[m\] '` } })
  const client = wtx.client(['open', 'a.md'], { cols: 120, rows: 40, env, answers: colorAnswers(colors) })
  await client.shows('Careful')
  // `A` runs the whole notebook, and `y` confirms that.
  client.press('A', 'y')
  await client.shows(/exit 1[^]* 1\/3/)
  return client
}

function cellsOf(client) {
  const { cols, rows } = client.xterm
  return Array.from({ length: cols * rows }, (_, index) => client.cell(index % cols, Math.floor(index / cols)))
}

/** The contrast of a cell in a terminal that draws bold as bright, and dims by half. */
function contrastIn(cell, { foreground, background, indexed }) {
  const paletteEntry = (index) => (index < 16 ? parseHexColor(indexed[index]) : standardColor(index))
  const fgIndex = cell.getFgColor() + (cell.isBold() && cell.getFgColor() < 8 ? 8 : 0)
  let [text, ground] = [foreground, background].map(parseHexColor)
  if (!cell.isFgDefault()) text = cell.isFgRGB() ? rgbColor(cell.getFgColor()) : paletteEntry(fgIndex)
  if (!cell.isBgDefault()) ground = cell.isBgRGB() ? rgbColor(cell.getBgColor()) : paletteEntry(cell.getBgColor())
  return contrastOf(cell.isDim() ? blend(text, ground, 0.45) : text, ground)
}

/** The text with too little contrast, but for the shell's own, which is left of the notebook. */
function faintText(client, colors) {
  const { cols } = client.xterm
  const notebookStart = client.find('Title').x - 2
  const isShells = (index) => index % cols < notebookStart && Math.floor(index / cols) >= 2 && index / cols < 8
  const isText = (cell) => cell.getChars().trim() !== '' && !BOX_DRAWING.test(cell.getChars())
  const faint = cellsOf(client).filter(
    (cell, index) => isText(cell) && !isShells(index) && contrastIn(cell, colors) < 4.5,
  )
  return faint.map((cell) => cell.getChars()).join('')
}

describe.each(Object.entries(HOST_COLORS))('on %s', (_name, colors) => {
  test.each([
    ['24-bit colour', TRUECOLOR],
    ['256 colours', { TERM: 'xterm-256color', COLORTERM: '' }],
    ['16 colours', { TERM: 'xterm', COLORTERM: '' }],
  ])("with %s, all of wtx's own text has a contrast of 4.5", async (_depth, env) => {
    const client = await showEverything(colors, env)
    await expect.poll(() => faintText(client, colors)).toBe('')
    client.press('prefix')
    await client.shows('╭─ ctrl+b')
    expect(faintText(client, colors)).toBe('')
  })
})

test("a program's colours stay as they are, and code and the cursor get grounds", async () => {
  const client = await showEverything(HOST_COLORS['xterm on white'], TRUECOLOR)
  const cellAt = (text) => client.cell(client.find(text).x, client.find(text).y)
  expect(cellAt('%%').getFgColor()).toBe(3)
  const grounds = ['Careful', '# why', '✗ false'].map((text) => cellAt(text).getBgColor())
  expect(new Set(grounds).size).toBe(3)
})

test("with NO_COLOR only the program's text has colour, and blocks have frames", async () => {
  const client = await showEverything(HOST_COLORS['xterm on black'], { ...TRUECOLOR, NO_COLOR: '1' })
  const colored = cellsOf(client).filter((cell) => !cell.isFgDefault() || !cell.isBgDefault())
  expect(colored.map((cell) => cell.getChars()).join('')).toMatch(/^%+$/)
  expect(client.screen()).toContain('│ true')
})
