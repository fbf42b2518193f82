/** How long a picker takes to filter and draw its list after a key. This is timed inside the benchmark's own process. */
import { CTRL, keyEvent } from '../src/input/key-events.ts'
import { Grid } from '../src/text/grid.ts'
import { Surface } from '../src/text/surface.ts'
import { PickList } from '../src/ui/overlays/pick-list.ts'
import { readme } from './data.ts'
import { median, repeat, timeMs, type Measurement } from './measure.ts'

const ITEM_COUNT = 1000

export async function* measurePicker(): AsyncIterable<Measurement> {
  // The bullet points of a generated README serve as labels.
  const labels = readme(12_000)
    .split('\n')
    .filter((line) => line.startsWith('- '))
    .slice(0, ITEM_COUNT)
  const list = new PickList({ items: labels.map((label) => ({ label, detail: label.slice(10), value: 0 })) })
  const surface = new Surface(new Grid({ cols: 72, rows: 17 }))

  // Each run types a query, and then clears it with Ctrl+U.
  const keys = [...Array.from('abe c', (character) => keyEvent(character)), keyEvent('u', CTRL)]
  const timeKey = (key: (typeof keys)[number]): number =>
    timeMs(() => {
      list.input(key)
      list.draw(surface)
    })
  const runs = await repeat(() => keys.map(timeKey))

  const medianMsByKey = keys.map((_, index) => median(runs.map((timesMs) => timesMs[index]!)))
  const slowestMs = Math.max(...medianMsByKey)
  yield {
    title: 'Filtering 1,000 items, the slowest key',
    result: `${slowestMs.toFixed(1)} ms`,
    target: { text: 'under 10 ms', met: slowestMs < 10 },
  }
}
