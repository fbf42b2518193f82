/** The measures that compare wtx with tmux. Each yields rows of the table: the measure, its figures, its target, and whether that is met. */
import { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { setTimeout as pause } from 'node:timers/promises'
import { FLOODS, fullRows } from './data.ts'
import { inTurns, median, open, percentile, SIZE, timed } from './subjects.ts'

const folder = mkdtempSync('/tmp/wtx-bench-data-')
process.on('exit', () => rmSync(folder, { recursive: true }))
const dataFile = (name, text) => (writeFileSync(`${folder}/${name}`, text), `${folder}/${name}`)
const figures = (results, unit, index = 0, digits = 1) =>
  Object.entries(results)
    .map(([name, values]) => `${name} ${values[index].toFixed(digits)}`)
    .join(', ') + ` ${unit}`

let markers = 0

async function finish(subject, command) {
  // One character that no data holds, since a multiplexer may draw a longer text in pieces.
  const byte = 0xa1 + (markers++ % 11)
  const marker = String.fromCharCode(0xc2, byte)
  subject.write(`clear; ${command}; printf '\\n\\302\\${byte.toString(8)}\\n'`)
  await subject.quiet(60)
  const before = subject.bytes
  const milliseconds = await subject.until(marker, '\r')
  return { milliseconds, bytes: subject.bytes - before }
}

const FLOOD_TARGETS = {
  plain: ['Plain lines', 1.5],
  colour: ['24-bit colour on every word', 2],
  cjk: ['CJK and emoji', 3],
  short: ['Very short lines', 1.2],
  editor: ['Full-screen redraws', 1],
  ls: ['`ls -lR --color`'],
  compiler: ["A compiler's warnings"],
}

async function* floods() {
  let share = 0
  for (const [kind, [title, target]] of Object.entries(FLOOD_TARGETS)) {
    const text = FLOODS[kind]()
    if (!text) continue
    const [file, size] = [dataFile(kind, text), Buffer.byteLength(text)]
    const results = await inTurns(['wtx', 'tmux', 'bare'], async (subject) => {
      const { milliseconds, bytes } = await finish(subject, `cat ${file}`)
      return [size / 2 ** 20 / (milliseconds / 1000), bytes / size]
    })
    const ratio = results.wtx[0] / results.tmux[0]
    share = Math.max(share, results.wtx[1])
    yield [title, `${figures(results, 'MB/s')}: ${ratio.toFixed(2)}× tmux`, target && `${target}×`, ratio >= target]
  }
  yield ['Bytes to the host, in the worst of these floods', `${(100 * share).toFixed(1)}% of it`, '10%', share <= 0.1]
}

async function echoes(subject, count = 100) {
  const [times, sizes] = [[], []]
  for (let at = 0; at < count; at++) {
    const [key, before] = ['zjwk'[at % 4], subject.bytes]
    times.push(await subject.until(key, key))
    await pause(8 + (at % 7))
    sizes.push(subject.bytes - before)
    if (at % 50 === 49) await pause(30, subject.write('\x15'))
  }
  return [median(times), percentile(times, 0.95), median(sizes)]
}

async function* echo() {
  const calm = await inTurns(['wtx', 'tmux', 'bare'], echoes)
  yield ['Key to glyph, median', figures(calm, 'ms', 0, 2), 'within 1 ms of tmux', calm.wtx[0] - calm.tmux[0] <= 1]
  yield ['One echoed key', figures(calm, 'bytes', 2, 0), 'under 40', calm.wtx[2] < 40]
}

async function* latency() {
  // One process, since a shell's loop can swallow Ctrl+C.
  const flood = `cat $(yes ${dataFile('plain', FLOODS.plain())} | head -1000)`
  const busy = await inTurns(['wtx', 'tmux'], async (subject) => {
    subject.run(
      ...(subject.name === 'wtx'
        ? ['split-pane', '-V', flood, ';', 'focus-pane', '-t', '0']
        : ['split-window', '-dh', flood]),
    )
    await pause(300)
    const result = await echoes(subject)
    subject.run(...(subject.name === 'wtx' ? ['action', 'closeOtherPanes'] : ['kill-pane', '-a']))
    return result
  })
  yield ['The same while the next pane floods, 95th percentile', figures(busy, 'ms', 1), 'under 5 ms', busy.wtx[1] < 5]

  const slow = await inTurns(['wtx', 'tmux'], async (subject) => {
    subject.bytesPerSecond = 125_000
    subject.write(`clear; ${flood}\r`)
    await pause(1500)
    const milliseconds = await subject.until('PROMPT', '\x03')
    subject.bytesPerSecond = Infinity
    await subject.quiet()
    return milliseconds
  })
  yield [
    'Ctrl+C to a prompt during a flood, at 1 Mbit/s',
    figures(slow, 'ms', 0, 0),
    'within 300 ms',
    slow.wtx[0] <= 300,
  ]
}

async function* starting() {
  const subject = await open('wtx')
  const node = () => execFileSync(process.execPath, ['-e', '0'], { env: subject.env })
  const runs = Array.from({ length: 21 }, () =>
    [node, () => subject.run('ls'), () => subject.run('send-keys', 'x')].map(timed),
  )
  await subject.close()
  const [bare, list, send] = [0, 1, 2].map((at) => median(runs.map((run) => run[at])))
  const slower = Math.max(list, send) / bare
  yield [
    '`wtx ls` and `send-keys`',
    `${list.toFixed(0)} and ${send.toFixed(0)} ms, \`node -e 0\` ${bare.toFixed(0)} ms: ${slower.toFixed(2)}×`,
    '1.4×',
    slower <= 1.4,
  ]

  const starts = []
  for (let run = 0; run < 11; run++) {
    const fresh = await open('wtx')
    starts.push([fresh.startup, timed(node)])
    await fresh.close()
  }
  const [cold, beside] = [0, 1].map((at) => median(starts.map((run) => run[at])))
  yield [
    'From no daemon to a drawn prompt',
    `${cold.toFixed(0)} ms, \`node -e 0\` ${beside.toFixed(0)} ms: ${(cold / beside).toFixed(1)}×`,
    '5×',
    cold / beside <= 5,
  ]
}

/** Long enough for pending saves, and for V8 to give back what it no longer needs. */
const REST_MS = 25_000

async function* memory() {
  const rows = dataFile('rows', fullRows(9001 + SIZE.rows, SIZE.cols))
  const [idle, ...subjects] = [await open('wtx'), await open('wtx'), await open('tmux')]
  const fill = async (count) => {
    for (const subject of subjects) {
      for (let pane = 0; pane < count; pane++) {
        subject.run(subject.name === 'wtx' ? 'new-tab' : 'new-window')
        await finish(subject, `cat ${rows}`)
      }
    }
    await pause(REST_MS)
    return subjects.map((subject) => subject.megabytes())
  }
  const before = await fill(2)
  const wakes = idle.status('voluntary_ctxt_switches')
  const since = performance.now()
  const [wtx, tmux] = (await fill(10)).map((after, at) => (after - before[at]) / 10)
  const [woken, seconds] = [idle.status('voluntary_ctxt_switches') - wakes, (performance.now() - since) / 1000]
  yield [
    'Idle daemon with one pane',
    `${idle.megabytes().toFixed(0)} MB; ${woken} wake-ups in ${seconds.toFixed(0)} s`,
    'under 90 MB, and one in 5 s',
    idle.megabytes() < 90 && woken <= seconds / 5,
  ]
  yield [
    'Each further pane with 9,001 full rows',
    `wtx ${wtx.toFixed(1)}, tmux ${tmux.toFixed(1)} MB`,
    'no more than tmux',
    wtx <= tmux,
  ]
  for (const subject of [idle, ...subjects]) await subject.close()
}

async function* history() {
  const fill = `cat ${dataFile('rows', fullRows(9001 + SIZE.rows, SIZE.cols / 2 - 1))} -`
  const four = await open('wtx')
  four.run(`nt '${fill}'; sp -V '${fill}'; sp -H '${fill}'; sp -t 0 -H '${fill}'`)
  await four.quiet(1000)
  const resizes = []
  for (let run = 0; run < 5; run++) {
    const started = performance.now()
    four.resize({ cols: run % 2 ? 200 : 150, rows: 50 })
    await four.quiet()
    resizes.push(four.lastOutput - started)
  }
  await four.close()
  yield ['Resizing a tab of four such panes', `${median(resizes).toFixed(0)} ms`, 'under 30 ms', median(resizes) < 30]

  const long = dataFile('long', `xyzzy \x1b[7mFOUND\x1b[m\n${fullRows(99_900, 120)}`)
  const {
    wtx: [search, typing],
  } = await inTurns(
    ['wtx'],
    async (subject) => {
      await finish(subject, `cat ${long}`)
      const found = await subject.until('FOUND', '\x02/\x1b[200~xyzzy\x1b[201~\r')
      subject.write('q')
      await finish(subject, `cat ${long}`)
      subject.run('split-pane', '-H', '-%', '10', ';', 'focus-pane', '-t', '0')
      await subject.quiet()
      // Each n searches all the rows again, and keys are typed in the other pane meanwhile.
      subject.write(`\x02/\x1b[200~nowhere\x1b[201~\r${'n'.repeat(10)}\x02o`)
      await pause(200)
      const [echo] = await echoes(subject, 20)
      await pause(1000)
      subject.run('close-pane', ';', 'send-keys', 'q')
      return [found, echo]
    },
    { historySize: 100_000 },
  )
  yield [
    'Searching 100,000 rows',
    `${search.toFixed(0)} ms; a key in another pane meanwhile ${typing.toFixed(1)} ms`,
    'under 200 ms',
    search < 200,
  ]
}

async function* scale() {
  const measure = async (count) => {
    const subject = await open('wtx')
    const before = subject.megabytes()
    const milliseconds =
      timed(() => subject.run(`${'nt cat; '.repeat(count - 1)}ft -t 0`)) - timed(() => subject.run('ft -t 0'))
    await pause(1500)
    const result = {
      milliseconds: milliseconds / count,
      megabytes: (subject.megabytes() - before) / count,
      echo: (await echoes(subject))[0],
    }
    await subject.close()
    return result
  }
  const runs = []
  for (let run = 0; run < 5; run++) runs.push([await measure(20), await measure(200)])
  const [few, many] = [0, 1].map((at) =>
    Object.fromEntries(Object.keys(runs[0][at]).map((key) => [key, median(runs.map((run) => run[at][key]))])),
  )
  const both = (key, unit) => `${few[key].toFixed(2)} and ${many[key].toFixed(2)} ${unit}`
  const met =
    many.milliseconds < 1.5 * few.milliseconds && many.megabytes < 1.5 * few.megabytes && many.echo < few.echo + 0.2
  yield [
    '20 panes and 200',
    `${both('milliseconds', 'ms')} and ${both('megabytes', 'MB')} a pane; echo ${both('echo', 'ms')}`,
    'linear; echo unchanged',
    met,
  ]
}

export const MULTIPLEXER_MEASURES = { floods, echo, latency, starting, memory, history, scale }
