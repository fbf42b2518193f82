/** The measures of single parts: notebooks, settings and the picker. */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { catalog } from '../src/cli/line.ts'
import { keyEvent } from '../src/input/keys.ts'
import { loadSettings } from '../src/settings/settings.ts'
import { Grid } from '../src/text/grid.ts'
import { Surface } from '../src/text/surface.ts'
import { PickList } from '../src/ui/pick-list.ts'
import { readme } from './data.ts'
import { inTurns, median, timed } from './subjects.ts'

const fiveTimes = (work) => median(Array.from({ length: 5 }, () => timed(work)))

async function* notebooks() {
  const measure = async (lines) => {
    const { wtx } = await inTurns(['wtx'], async (subject) => {
      writeFileSync(`${subject.env.HOME}/a.md`, `# TITLE\n\n${readme(lines)}`)
      if (!subject.loaded) subject.loaded = subject.run('open a.md; close-pane; version')
      subject.write('\x02:open a.md')
      await subject.quiet()
      const opened = await subject.until('TITLE', '\r')
      subject.write('G')
      const moves = []
      for (let move = 0; move < 30; move++)
        moves.push((await subject.quiet(20), await subject.until(Buffer.from('❯').toString('latin1'), 'k')))
      subject.write('q')
      return [opened, median(moves)]
    })
    return wtx
  }
  const [small, large] = [await measure(2500), await measure(25_000)]
  yield [
    'Opening a README of 2,500 and 25,000 lines',
    `${small[0].toFixed(0)} and ${large[0].toFixed(0)} ms`,
    '150 ms, and 10× that',
    small[0] <= 150 && large[0] <= 10 * small[0],
  ]
  yield [
    'Moving its cursor',
    `${small[1].toFixed(1)} and ${large[1].toFixed(1)} ms`,
    'the same',
    large[1] < 1.3 * small[1],
  ]
}

function* settings() {
  const measure = (scale) => {
    const folder = mkdtempSync('/tmp/wtx-bench-')
    const profile = (name) => ({
      name,
      commandline: `ssh ${name}`,
      colorScheme: 'Campbell',
      font: { face: 'Mono', size: 11 },
      tabColor: '#123456',
      icon: '★',
    })
    writeFileSync(
      `${folder}/settings.json`,
      JSON.stringify(
        { profiles: { list: Array.from({ length: 100 * scale }, (_, at) => profile(`own${at}`)) } },
        null,
        2,
      ),
    )
    for (let at = 0; at < 50 * scale; at++) {
      mkdirSync(`${folder}/fragments/app${at}`, { recursive: true })
      writeFileSync(`${folder}/fragments/app${at}/a.json`, JSON.stringify({ profiles: [profile(`app${at}`)] }))
    }
    const milliseconds = fiveTimes(() =>
      loadSettings(`${folder}/settings.json`, { HOME: folder, WTX_SETTINGS_DIR: folder }, catalog),
    )
    rmSync(folder, { recursive: true })
    return milliseconds
  }
  const [small, large] = [measure(1), measure(10)]
  yield [
    'Loading 100 profiles and 50 fragments, and ten times as many',
    `${small.toFixed(0)} and ${large.toFixed(0)} ms`,
    '50 ms, and 10× that',
    small < 50 && large <= 10 * small,
  ]
}

function* picker() {
  const labels = readme(12_000)
    .split('\n')
    .filter((line) => line.startsWith('- '))
    .slice(0, 1000)
  const list = new PickList({ items: labels.map((label) => ({ label, detail: label.slice(10), value: 0 })) })
  const surface = new Surface(new Grid({ cols: 72, rows: 17 }))
  const keys = [...'abe c'].map((char) => keyEvent(char)).concat(keyEvent('u', 4))
  const runs = Array.from({ length: 5 }, () => keys.map((key) => timed(() => (list.input(key), list.draw(surface)))))
  const slowest = Math.max(...keys.map((_, at) => median(runs.map((run) => run[at]))))
  yield ['Filtering 1,000 items, the slowest key', `${slowest.toFixed(1)} ms`, 'under 10 ms', slowest < 10]
}

export const PART_MEASURES = { notebooks, settings, picker }
