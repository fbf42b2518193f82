/** The text that the benchmarks print and open. It is seeded, so every run sees the same bytes. */
import { execSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { seededRandom } from './random.ts'

export const MEGABYTE = 2 ** 20
const FLOOD_BYTES = 8 * MEGABYTE
const LONG_LINE_BYTES = 20 * MEGABYTE

const RESET_STYLE = '\x1b[m'
const ERASE_TO_END_OF_ROW = '\x1b[K'
const ENTER_ALTERNATE_SCREEN = '\x1b[?1049h'
const LEAVE_ALTERNATE_SCREEN = '\x1b[?1049l'

/** The words hold no j, k, w or z, so the echo benchmarks can type those letters and know them when they come back. */
const LETTERS = 'abcdefghilmnoprstuv'
const FIRST_CJK_IDEOGRAPH = 0x4e00
const EMOJI_AND_SPACE = ['😀', '🚀', '👍🏽', '❤️', ' ']

const { random, pick } = seededRandom(1)

const dataFolder = mkdtempSync('/tmp/wtx-bench-data-')
process.on('exit', () => rmSync(dataFolder, { recursive: true }))

/** Writes a file that lasts until the benchmark ends, and returns its path. */
export function dataFile(name: string, text: string): string {
  const path = `${dataFolder}/${name}`
  writeFileSync(path, text)
  return path
}

/** Joins `count` results of `make`. */
function repeated(count: number, make: (index: number) => string, separator = ''): string {
  return Array.from({ length: count }, (_, index) => make(index)).join(separator)
}

/** Joins as many results of `make` as it takes to reach a size. */
function repeatedToSize(bytes: number, make: (index: number) => string): string {
  const texts: string[] = []
  let size = 0
  while (size < bytes) {
    const text = make(texts.length)
    texts.push(text)
    size += Buffer.byteLength(text)
  }
  return texts.join('')
}

const word = (): string => repeated(2 + random(8), () => pick(LETTERS))
const words = (count: number): string => repeated(count, word, ' ')

function plainLine(): string {
  return `${words(5 + random(15))}\n`
}

/** A line with a different 24-bit colour on every word. */
function colouredLine(): string {
  const colouredWord = (): string => `\x1b[38;2;${random(256)};${random(256)};${random(256)}m${word()}`
  return `${repeated(5 + random(15), colouredWord, ' ')}\x1b[0m\n`
}

/** A line of ideographs, with an emoji or a space for about one character in ten. */
function cjkLine(): string {
  const character = (): string =>
    random(10) === 0 ? pick(EMOJI_AND_SPACE) : String.fromCharCode(FIRST_CJK_IDEOGRAPH + random(5000))
  return `${repeated(10 + random(50), character)}\n`
}

/** One row as an editor redraws it: a yellow line number, and then words of which one in four is coloured. */
function editorRow(y: number): string {
  const moveToRow = `\x1b[${y + 1};1H`
  const lineNumber = `\x1b[33m${random(9999)}${RESET_STYLE}`
  const token = (): string => (random(4) === 0 ? `\x1b[3${random(7)}m${word()}${RESET_STYLE}` : word())
  return `${moveToRow}${lineNumber} ${repeated(3 + random(12), token, ' ')}${ERASE_TO_END_OF_ROW}`
}

function editorRedraws(): string {
  const rowsPerScreen = 48
  const screens = repeatedToSize(FLOOD_BYTES, () => repeated(rowsPerScreen, editorRow))
  return ENTER_ALTERNATE_SCREEN + screens + LEAVE_ALTERNATE_SCREEN
}

/** One step of a progress bar, which is drawn over the step before it. */
function progressStep(step: number): string {
  const barCols = 50
  const percent = step % 101
  const bar = '#'.repeat((percent * barCols) / 100).padEnd(barCols)
  return `\r${String(percent).padStart(3)}% [${bar}] ${step} files`
}

/** A real program's output, repeated to the size of a flood. It is undefined if the program cannot run here. */
function repeatedOutputOf(command: string): string | undefined {
  const output = execSync(`${command} || true`, { encoding: 'utf8', maxBuffer: 256 * MEGABYTE })
  const maxErrorMessageLength = 1000
  return output.length > maxErrorMessageLength ? repeatedToSize(FLOOD_BYTES, () => output) : undefined
}

function compilerWarnings(): string | undefined {
  const sloppyCode = repeated(300, (index) => `int f${index}(char *p) { int unused; return p + ${index}; }`, '\n')
  return repeatedOutputOf(`cc -Wall -fdiagnostics-color=always -fsyntax-only ${dataFile('broken.c', sloppyCode)} 2>&1`)
}

/** A flood is a large text that is printed as fast as the terminal takes it. These make one of each kind. */
export const FLOODS = {
  plain: () => repeatedToSize(FLOOD_BYTES, plainLine),
  colour: () => repeatedToSize(FLOOD_BYTES, colouredLine),
  cjk: () => repeatedToSize(FLOOD_BYTES, cjkLine),
  short: () => repeatedToSize(FLOOD_BYTES / 2, (index) => `${index}\n`),
  editor: editorRedraws,
  progress: () => repeatedToSize(FLOOD_BYTES, progressStep),
  'long-line': () => repeatedToSize(LONG_LINE_BYTES, () => `${words(1000)} `),
  ls: () => repeatedOutputOf('ls -lR --color=always /usr/share /usr/lib 2>/dev/null | head -n 100000'),
  compiler: compilerWarnings,
}

/** Lines that each fill a row of this many columns. */
export function fullRows(count: number, cols: number): string {
  return repeated(count, () => `${words(cols / 2).slice(0, cols)}\n`)
}

const README_SECTION_LINES = 25

function readmeSection(index: number): string {
  return [
    `## Section ${index}`,
    '',
    `${words(30)} **${word()}** \`${word()}\``,
    `[${word()}](https://example.com) ${words(20)}`,
    '',
    ...Array.from({ length: 4 }, () => `- ${words(8)}`),
    '',
    '```sh',
    `export NAME="${word()}"`,
    `make ${word()} | tee log`,
    '```',
    '',
    '| a | b |',
    '|---|---|',
    `| ${word()} | ${word()} |`,
    '',
    '```js',
    `const ${word()} = require('${word()}')`,
    'run({ fast: true })',
    '```',
    '',
    '',
  ].join('\n')
}

/** A markdown file of about this many lines, with prose, lists, tables and code. */
export const readme = (lines: number): string => repeated(lines / README_SECTION_LINES, readmeSection)
