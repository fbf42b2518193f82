/** The measures of single parts: notebooks, settings and the picker. */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { catalog } from '../src/cli/line.ts'
import { CTRL, keyEvent } from '../src/input/key-events.ts'
import { loadSettings } from '../src/settings/settings.ts'
import { Grid } from '../src/text/grid.ts'
import { Surface } from '../src/text/surface.ts'
import { PickList } from '../src/ui/overlays/pick-list.ts'
import { readme } from './data.ts'
import { inTurns, median, repeat, timed, type Row } from './measure.ts'
import type { Subject } from './subject.ts'

const CURSOR = Buffer.from('❯').toString('latin1')

async function notebookOf(lines: number): Promise<Record<'open' | 'move', number>> {
  const loaded = new Set<Subject>()
  const { wtx } = await inTurns(['wtx'], async (subject) => {
    writeFileSync(`${subject.home}/a.md`, `# TITLE\n\n${readme(lines)}`)
    if (!loaded.has(subject)) subject.run('open a.md; close-pane')
    loaded.add(subject)
    subject.type('\x02:open a.md')
    await subject.quiet()
    const open = await subject.until('TITLE', '\r')
    subject.type('G')
    const moves = await repeat(() => subject.quiet(20).then(() => subject.until(CURSOR, 'k')), 30)
    subject.type('q')
    return { open, move: median(moves) }
  })
  return wtx
}

export async function* notebooks(): AsyncIterable<Row> {
  const [small, large] = [await notebookOf(2500), await notebookOf(25_000)]
  yield {
    title: 'Opening a README of 2,500 and 25,000 lines',
    result: `${small.open.toFixed(0)} and ${large.open.toFixed(0)} ms`,
    target: { text: '150 ms, and 10× that', met: small.open <= 150 && large.open <= 10 * small.open },
  }
  yield {
    title: 'Moving its cursor',
    result: `${small.move.toFixed(1)} and ${large.move.toFixed(1)} ms`,
    target: { text: 'the same', met: large.move < 1.3 * small.move },
  }
}

const profile = (name: string): object => ({
  name,
  commandline: `ssh ${name}`,
  colorScheme: 'Campbell',
  font: { face: 'Mono', size: 11 },
  tabColor: '#123456',
  icon: '★',
})

async function loading(profiles: number, fragments: number): Promise<number> {
  const folder = mkdtempSync('/tmp/wtx-bench-')
  const list = Array.from({ length: profiles }, (_, at) => profile(`own${at}`))
  writeFileSync(`${folder}/settings.json`, JSON.stringify({ profiles: { list } }, null, 2))
  for (let at = 0; at < fragments; at++) {
    mkdirSync(`${folder}/fragments/app${at}`, { recursive: true })
    writeFileSync(`${folder}/fragments/app${at}/a.json`, JSON.stringify({ profiles: [profile(`app${at}`)] }))
  }
  const env = { HOME: folder, WTX_SETTINGS_DIR: folder }
  const times = await repeat(() => timed(() => loadSettings(`${folder}/settings.json`, env, catalog)))
  rmSync(folder, { recursive: true })
  return median(times)
}

export async function* settings(): AsyncIterable<Row> {
  const [small, large] = [await loading(100, 50), await loading(1000, 500)]
  yield {
    title: 'Loading 100 profiles and 50 fragments, and ten times as many',
    result: `${small.toFixed(0)} and ${large.toFixed(0)} ms`,
    target: { text: '50 ms, and 10× that', met: small < 50 && large <= 10 * small },
  }
}

export async function* picker(): AsyncIterable<Row> {
  const labels = readme(12_000)
    .split('\n')
    .filter((line) => line.startsWith('- '))
    .slice(0, 1000)
  const list = new PickList({ items: labels.map((label) => ({ label, detail: label.slice(10), value: 0 })) })
  const surface = new Surface(new Grid({ cols: 72, rows: 17 }))
  const keys = [...[...'abe c'].map((char) => keyEvent(char)), keyEvent('u', CTRL)]
  const runs = await repeat(() =>
    keys.map((key) =>
      timed(() => {
        list.input(key)
        list.draw(surface)
      }),
    ),
  )
  const slowest = Math.max(...keys.map((_, at) => median(runs.map((run) => run[at]!))))
  yield {
    title: 'Filtering 1,000 items, the slowest key',
    result: `${slowest.toFixed(1)} ms`,
    target: { text: 'under 10 ms', met: slowest < 10 },
  }
}
