/** What panes cost when their history is full, and when there are many of them. */
import { setTimeout as pause } from 'node:timers/promises'
import { dataFile, fullRows } from './data.ts'
import { timeEchoes } from './latency.ts'
import { measureInTurns, median, medians, repeat, timeMs, type Figures, type Measurement } from './measure.ts'
import { DEFAULT_HISTORY_ROWS, PREFIX_KEY, SCREEN_SIZE, Subject } from './subject.ts'

/** The rest before memory is read. It is long enough for pending saves, and for V8 to give back what it has freed. */
const MEMORY_REST_MS = 25_000
/** Time for new panes, or a long search, to finish their work. */
const SETTLE_MS = 1000
const MANY_PANES_SETTLE_MS = 1500
const MANY_PANES_RUNS = 3
/** How long a search is given to get going, before keys are timed in the other pane. */
const SEARCH_START_MS = 200

/** The first panes bear one-off costs, so only those after them are measured. */
const WARM_UP_PANES = 2
const MEASURED_PANES = 10

/** A file that fills a pane's screen and history with rows of this width. */
function fullHistoryFile(cols: number): string {
  return dataFile('rows', fullRows(DEFAULT_HISTORY_ROWS + SCREEN_SIZE.rows, cols))
}

export async function* measureMemory(): AsyncIterable<Measurement> {
  const file = fullHistoryFile(SCREEN_SIZE.cols)
  const idle = await Subject.open('wtx')
  const wtx = await Subject.open('wtx')
  const tmux = await Subject.open('tmux')

  async function megabytesAfterAdding(paneCount: number): Promise<Figures<'wtx' | 'tmux'>> {
    for (const subject of [wtx, tmux]) {
      for (let pane = 0; pane < paneCount; pane++) {
        subject.command(subject === wtx ? 'new-tab' : 'new-window')
        await subject.runInShell(`cat ${file}`)
      }
    }
    await pause(MEMORY_REST_MS)
    return { wtx: wtx.serverMegabytes, tmux: tmux.serverMegabytes }
  }

  // The idle daemon is watched while the other two are being filled.
  const before = await megabytesAfterAdding(WARM_UP_PANES)
  const wakeUpsBefore = idle.serverWakeUps
  const watchedFrom = performance.now()
  const after = await megabytesAfterAdding(MEASURED_PANES)
  const wakeUps = idle.serverWakeUps - wakeUpsBefore
  const seconds = (performance.now() - watchedFrom) / 1000
  yield {
    title: 'Idle daemon with one pane',
    result: `${idle.serverMegabytes.toFixed(0)} MB; ${wakeUps} wake-ups in ${seconds.toFixed(0)} s`,
    target: { text: 'at most 62 MB, and one in 5 s', met: idle.serverMegabytes <= 62 && wakeUps <= seconds / 5 },
  }

  const wtxPerPane = (after.wtx - before.wtx) / MEASURED_PANES
  const tmuxPerPane = (after.tmux - before.tmux) / MEASURED_PANES
  yield {
    title: 'Each further pane with 9,001 full rows',
    result: `wtx ${wtxPerPane.toFixed(1)}, tmux ${tmuxPerPane.toFixed(1)} MB: ${((100 * wtxPerPane) / tmuxPerPane).toFixed(0)}%`,
    target: { text: 'at most 20% of tmux', met: wtxPerPane <= 0.2 * tmuxPerPane },
  }
  for (const subject of [idle, wtx, tmux]) await subject.close()
}

/** Times a resize of the terminal, from the request to the last byte drawn, with four panes of full history. */
export async function* measureResize(): AsyncIterable<Measurement> {
  const narrowCols = 150
  // After the file, `cat` reads its input, which keeps the pane open.
  const fill = `'cat ${fullHistoryFile(SCREEN_SIZE.cols / 2 - 1)} -'`
  const wtx = await Subject.open('wtx')
  wtx.command(`new-tab ${fill}; split-pane -V ${fill}; split-pane -H ${fill}; split-pane -t 0 -H ${fill}`)
  await wtx.waitForQuiet(SETTLE_MS)

  const timesMs = await repeat(async (run) => {
    const startedAt = performance.now()
    wtx.pty.resize({ ...SCREEN_SIZE, cols: run % 2 === 0 ? narrowCols : SCREEN_SIZE.cols })
    await wtx.waitForQuiet()
    return wtx.lastOutputAt - startedAt
  })
  await wtx.close()
  yield {
    title: 'Resizing a tab of four such panes',
    result: `${median(timesMs).toFixed(0)} ms`,
    target: { text: 'under 30 ms', met: median(timesMs) < 30 },
  }
}

/** The keys that search a pane's history. The text is pasted, so that it is searched for once and not at each letter. */
function keysToSearchFor(text: string): string {
  const bracketedPaste = `\x1b[200~${text}\x1b[201~`
  return `${PREFIX_KEY}/${bracketedPaste}\r`
}

export async function* measureSearch(): AsyncIterable<Measurement> {
  // The only match is on the first row. The word beside it is in reverse video, so that it is drawn in one piece.
  const file = dataFile('long', `xyzzy \x1b[7mFOUND\x1b[m\n${fullRows(99_900, 120)}`)
  const searchAgain = 'n'
  const leaveCopyMode = 'q'
  const focusOtherPane = `${PREFIX_KEY}o`

  async function measure(subject: Subject): Promise<Figures<'searchMs' | 'echoMs'>> {
    await subject.runInShell(`cat ${file}`)
    const searchMs = await subject.timeUntilDrawn('FOUND', { afterTyping: keysToSearchFor('xyzzy') })
    subject.type(leaveCopyMode)

    // Searches that find nothing keep the first pane busy, while keys are typed in a second one.
    await subject.runInShell(`cat ${file}`)
    subject.command('split-pane', '-H', '-%', '10', ';', 'focus-pane', '-t', '0')
    await subject.waitForQuiet()
    subject.type(keysToSearchFor('nowhere') + searchAgain.repeat(10) + focusOtherPane)
    await pause(SEARCH_START_MS)
    const echoes = await timeEchoes(subject, 20)

    await pause(SETTLE_MS)
    subject.command('close-pane', ';', 'send-keys', leaveCopyMode)
    return { searchMs, echoMs: echoes.medianMs }
  }

  const { wtx } = await measureInTurns(['wtx'], measure, { historySize: 100_000 })
  yield {
    title: 'Searching 100,000 rows',
    result: `${wtx.searchMs.toFixed(0)} ms; a key in another pane meanwhile ${wtx.echoMs.toFixed(1)} ms`,
    target: { text: 'under 200 ms', met: wtx.searchMs < 200 },
  }
}

type PaneCost = Figures<'createMs' | 'megabytes' | 'echoMs'>

/** The time and memory that each pane costs when there are this many, and how soon a key is then echoed. */
async function costPerPane(paneCount: number): Promise<PaneCost> {
  const wtx = await Subject.open('wtx')
  const megabytesBefore = wtx.serverMegabytes
  const createAllMs = timeMs(() => wtx.command(`${'new-tab cat; '.repeat(paneCount - 1)}focus-tab -t 0`))
  // A call that creates nothing shows what the client itself costs, which is taken off below.
  const emptyCallMs = timeMs(() => wtx.command('focus-tab -t 0'))
  await pause(MANY_PANES_SETTLE_MS)

  const megabytes = (wtx.serverMegabytes - megabytesBefore) / paneCount
  const echoes = await timeEchoes(wtx)
  await wtx.close()
  return { createMs: (createAllMs - emptyCallMs) / paneCount, megabytes, echoMs: echoes.medianMs }
}

export async function* measureManyPanes(): AsyncIterable<Measurement> {
  const runs = await repeat(async () => ({ few: await costPerPane(20), many: await costPerPane(200) }), MANY_PANES_RUNS)
  const few = medians(runs.map((run) => run.few))
  const many = medians(runs.map((run) => run.many))

  const both = (key: keyof PaneCost): string => `${few[key].toFixed(2)} and ${many[key].toFixed(2)}`
  const isLinear = many.createMs < 1.5 * few.createMs && many.megabytes < 1.5 * few.megabytes
  const isEchoUnchanged = many.echoMs < few.echoMs + 0.2
  yield {
    title: '20 panes and 200',
    result: `${both('createMs')} ms and ${both('megabytes')} MB a pane; echo ${both('echoMs')} ms`,
    target: { text: 'linear; echo unchanged', met: isLinear && isEchoUnchanged },
  }
}
