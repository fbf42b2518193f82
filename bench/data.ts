/** What the floods print. It is seeded, so every run sees the same bytes. */
import { execSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'

const folder = mkdtempSync('/tmp/wtx-bench-data-')
process.on('exit', () => rmSync(folder, { recursive: true }))

/** The path of a file that holds this text until the run ends. */
export function dataFile(name: string, text: string): string {
  writeFileSync(`${folder}/${name}`, text)
  return `${folder}/${name}`
}

const MEGABYTE = 2 ** 20
let seed = 1
const random = (below: number): number => (seed = (seed * 48271) % 2147483647) % below
const pick = (items: ArrayLike<string>): string => items[random(items.length)]!
const repeated = (count: number, make: (index: number) => string, separator = ''): string =>
  Array.from({ length: count }, (_, index) => make(index)).join(separator)
const word = (): string => repeated(2 + random(8), () => pick('abcdefghilmnoprstuv'))

function upTo(megabytes: number, make: (index: number) => string): string {
  const pieces: string[] = []
  for (let size = 0; size < megabytes * MEGABYTE; size += Buffer.byteLength(pieces.at(-1)!))
    pieces.push(make(pieces.length))
  return pieces.join('')
}

/** A real program's output, repeated. Absent if it prints next to nothing here. */
function captured(command: string): string | undefined {
  const output = execSync(`${command} || true`, { encoding: 'utf8', maxBuffer: 2 ** 28 })
  return output.length > 1000 ? upTo(8, () => output) : undefined
}

const BROKEN_C = repeated(300, (at) => `int f${at}(char *p) { int unused; return p + ${at}; }`, '\n')

export const FLOODS = {
  plain: () => upTo(8, () => `${repeated(5 + random(15), word, ' ')}\n`),
  colour: () =>
    upTo(
      8,
      () =>
        `${repeated(5 + random(15), () => `\x1b[38;2;${random(256)};${random(256)};${random(256)}m${word()}`, ' ')}\x1b[0m\n`,
    ),
  cjk: () =>
    upTo(
      8,
      () =>
        `${repeated(10 + random(50), () => (random(10) ? String.fromCharCode(0x4e00 + random(5000)) : pick(['😀', '🚀', '👍🏽', '❤️', ' '])))}\n`,
    ),
  short: () => upTo(4, (at) => `${at}\n`),
  editor: () =>
    `\x1b[?1049h${upTo(8, () => repeated(48, (y) => `\x1b[${y + 1};1H\x1b[33m${random(9999)}\x1b[m ${repeated(3 + random(12), () => (random(4) ? word() : `\x1b[3${random(7)}m${word()}\x1b[m`), ' ')}\x1b[K`))}\x1b[?1049l`,
  ls: () => captured('ls -lR --color=always /usr/share /usr/lib 2>/dev/null | head -n 100000'),
  compiler: () => captured(`cc -Wall -fdiagnostics-color=always -fsyntax-only ${dataFile('broken.c', BROKEN_C)} 2>&1`),
}

/** Rows that fill a pane's width. */
export const fullRows = (count: number, cols: number): string =>
  repeated(count, () => `${repeated(cols / 2, word, ' ').slice(0, cols)}\n`)

export const readme = (lines: number): string =>
  repeated(lines / 25, (at) =>
    [
      `## Section ${at}`,
      '',
      `${repeated(30, word, ' ')} **${word()}** \`${word()}\``,
      `[${word()}](https://example.com) ${repeated(20, word, ' ')}`,
      '',
      ...Array.from({ length: 4 }, () => `- ${repeated(8, word, ' ')}`),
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
    ].join('\n'),
  )
