/** What panes cost when they are full, and when they are many. */
import { setTimeout as pause } from 'node:timers/promises'
import { dataFile, fullRows } from './data.ts'
import { echoes } from './latency.ts'
import { inTurns, median, medians, repeat, timed, type Row } from './measure.ts'
import { DEFAULT_HISTORY, SIZE, Subject } from './subject.ts'

/** Long enough for pending saves, and for V8 to give back what it no longer needs. */
const REST_MS = 25_000
const FURTHER_PANES = 10

const fullHistory = (cols: number): string => dataFile('rows', fullRows(DEFAULT_HISTORY + SIZE.rows, cols))

export async function* memory(): AsyncIterable<Row> {
  const rows = fullHistory(SIZE.cols)
  const [idle, wtx, tmux] = [await Subject.open('wtx'), await Subject.open('wtx'), await Subject.open('tmux')]
  const addPanes = async (count: number): Promise<Record<'wtx' | 'tmux', number>> => {
    for (const subject of [wtx, tmux]) {
      for (let pane = 0; pane < count; pane++) {
        subject.run(subject === wtx ? 'new-tab' : 'new-window')
        await subject.finish(`cat ${rows}`)
      }
    }
    await pause(REST_MS)
    return { wtx: wtx.megabytes, tmux: tmux.megabytes }
  }
  const before = await addPanes(2)
  const [switches, since] = [idle.status('voluntary_ctxt_switches'), performance.now()]
  const after = await addPanes(FURTHER_PANES)
  const [woken, seconds] = [idle.status('voluntary_ctxt_switches') - switches, (performance.now() - since) / 1000]
  yield {
    title: 'Idle daemon with one pane',
    result: `${idle.megabytes.toFixed(0)} MB; ${woken} wake-ups in ${seconds.toFixed(0)} s`,
    target: { text: 'under 90 MB, and one in 5 s', met: idle.megabytes < 90 && woken <= seconds / 5 },
  }
  const each = (name: 'wtx' | 'tmux'): number => (after[name] - before[name]) / FURTHER_PANES
  yield {
    title: 'Each further pane with 9,001 full rows',
    result: `wtx ${each('wtx').toFixed(1)}, tmux ${each('tmux').toFixed(1)} MB`,
    target: { text: 'no more than tmux', met: each('wtx') <= each('tmux') },
  }
  for (const subject of [idle, wtx, tmux]) await subject.close()
}

export async function* resize(): AsyncIterable<Row> {
  const fill = `cat ${fullHistory(SIZE.cols / 2 - 1)} -`
  const four = await Subject.open('wtx')
  four.run(`nt '${fill}'; sp -V '${fill}'; sp -H '${fill}'; sp -t 0 -H '${fill}'`)
  await four.quiet(1000)
  const times = await repeat(async (run) => {
    const started = performance.now()
    four.pty.resize({ ...SIZE, cols: run % 2 ? SIZE.cols : 150 })
    await four.quiet()
    return four.lastOutput - started
  })
  await four.close()
  yield {
    title: 'Resizing a tab of four such panes',
    result: `${median(times).toFixed(0)} ms`,
    target: { text: 'under 30 ms', met: median(times) < 30 },
  }
}

export async function* search(): AsyncIterable<Row> {
  const long = dataFile('long', `xyzzy \x1b[7mFOUND\x1b[m\n${fullRows(99_900, 120)}`)
  const searchFor = (text: string): string => `\x02/\x1b[200~${text}\x1b[201~\r`
  const measure = async (subject: Subject): Promise<Record<'found' | 'echo', number>> => {
    await subject.finish(`cat ${long}`)
    const found = await subject.until('FOUND', searchFor('xyzzy'))
    subject.type('q')
    await subject.finish(`cat ${long}`)
    subject.run('split-pane', '-H', '-%', '10', ';', 'focus-pane', '-t', '0')
    await subject.quiet()
    // Each n searches all the rows again, and keys are typed in the other pane meanwhile.
    subject.type(`${searchFor('nowhere')}${'n'.repeat(10)}\x02o`)
    await pause(200)
    const { usual } = await echoes(subject, 20)
    await pause(1000)
    subject.run('close-pane', ';', 'send-keys', 'q')
    return { found, echo: usual }
  }
  const { wtx } = await inTurns(['wtx'], measure, { historySize: 100_000 })
  yield {
    title: 'Searching 100,000 rows',
    result: `${wtx.found.toFixed(0)} ms; a key in another pane meanwhile ${wtx.echo.toFixed(1)} ms`,
    target: { text: 'under 200 ms', met: wtx.found < 200 },
  }
}

type PaneCost = Record<'milliseconds' | 'megabytes' | 'echo', number>

async function costWith(count: number): Promise<PaneCost> {
  const subject = await Subject.open('wtx')
  const before = subject.megabytes
  const creating = timed(() => subject.run(`${'nt cat; '.repeat(count - 1)}ft -t 0`))
  const calling = timed(() => subject.run('ft -t 0'))
  await pause(1500)
  const megabytes = (subject.megabytes - before) / count
  const { usual } = await echoes(subject)
  await subject.close()
  return { milliseconds: (creating - calling) / count, megabytes, echo: usual }
}

export async function* scale(): AsyncIterable<Row> {
  const runs = await repeat(async () => ({ few: await costWith(20), many: await costWith(200) }))
  const [few, many] = [medians(runs.map((run) => run.few)), medians(runs.map((run) => run.many))]
  const both = (key: keyof PaneCost): string => `${few[key].toFixed(2)} and ${many[key].toFixed(2)}`
  const linear = many.milliseconds < 1.5 * few.milliseconds && many.megabytes < 1.5 * few.megabytes
  yield {
    title: '20 panes and 200',
    result: `${both('milliseconds')} ms and ${both('megabytes')} MB a pane; echo ${both('echo')} ms`,
    target: { text: 'linear; echo unchanged', met: linear && many.echo < few.echo + 0.2 },
  }
}
