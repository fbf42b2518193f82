/** What the floods print. It is seeded, so every run sees the same bytes. */
import { execSync } from 'node:child_process'

const MEGABYTE = 2 ** 20
let seed = 1
const random = (below) => (seed = (seed * 48271) % 2147483647) % below
const pick = (items) => items[random(items.length)]
const repeated = (count, make, separator = '') => Array.from({ length: count }, make).join(separator)
const word = () => repeated(2 + random(8), () => pick('abcdefghilmnoprstuv'))

function upTo(megabytes, make) {
  const pieces = []
  for (let size = 0; size < megabytes * MEGABYTE;)
    size += Buffer.byteLength(pieces[pieces.push(make(pieces.length)) - 1])
  return pieces.join('')
}

function captured(command) {
  const output = execSync(`${command} || true`, { encoding: 'utf8', maxBuffer: 2 ** 28 })
  return output.length > 1000 ? upTo(8, () => output) : undefined
}

const BROKEN_C = repeated(300, (_, at) => `int f${at}(char *p) { int unused; return p + ${at}; }`, '\n')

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
    `\x1b[?1049h${upTo(8, () => repeated(48, (_, y) => `\x1b[${y + 1};1H\x1b[33m${random(9999)}\x1b[m ${repeated(3 + random(12), () => (random(4) ? word() : `\x1b[3${random(7)}m${word()}\x1b[m`), ' ')}\x1b[K`))}\x1b[?1049l`,
  ls: () => captured('ls -lR --color=always /usr/share /usr/lib 2>/dev/null | head -n 100000'),
  compiler: () =>
    captured(
      `echo '${BROKEN_C}' > /tmp/wtx-bench-${process.pid}.c; cc -Wall -fdiagnostics-color=always -fsyntax-only /tmp/wtx-bench-${process.pid}.c 2>&1; rm /tmp/wtx-bench-${process.pid}.c`,
    ),
}

/** Rows that fill a pane's width. */
export const fullRows = (count, cols) => repeated(count, () => `${repeated(cols / 2, word, ' ').slice(0, cols)}\n`)

export const readme = (lines) =>
  repeated(lines / 25, (_, at) =>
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
