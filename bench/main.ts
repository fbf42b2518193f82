/** `npm run bench [-- GROUP[:CASE]...]` prints the table of docs/performance.md. It reads /proc, so it needs Linux. */
import { execFileSync } from 'node:child_process'
import { WTX_ARGV } from '../src/protocol/installation.ts'
import { measureControl } from './control.ts'
import { measureFloods } from './floods.ts'
import { measureHosts } from './hosts.ts'
import { measureLargeNotebooks } from './large-notebooks.ts'
import { measureEcho, measureKeysDuringFlood } from './latency.ts'
import type { Measurement } from './measure.ts'
import { measureNotebooks } from './notebooks.ts'
import { measureManyPanes, measureMemory, measureResize, measureSearch } from './panes.ts'
import { measurePicker } from './picker.ts'
import { measureScrolling } from './scrolling.ts'
import { measurePictures } from './pictures.ts'
import { measureSettings } from './settings.ts'
import { measureStarting } from './starting.ts'

/** A group of measurements, which gives each one as soon as it has been taken. Some can take just one case. */
type Group = (onlyCase?: string) => AsyncIterable<Measurement>

const GROUPS: Record<string, Group> = {
  floods: measureFloods,
  echo: measureEcho,
  busy: measureKeysDuringFlood,
  scrolling: measureScrolling,
  starting: measureStarting,
  control: measureControl,
  memory: measureMemory,
  resize: measureResize,
  search: measureSearch,
  scale: measureManyPanes,
  notebooks: measureNotebooks,
  'large-notebooks': measureLargeNotebooks,
  settings: measureSettings,
  picker: measurePicker,
  pictures: measurePictures,
  hosts: measureHosts,
}

function groupNamed(request: string): Group {
  const [name = '', onlyCase] = request.split(':')
  const group = GROUPS[name]
  if (!group) throw new Error(`there is no group "${name}"; there are ${Object.keys(GROUPS).join(', ')}`)
  return () => group(onlyCase)
}

function tableCells({ title, result, target }: Measurement): string[] {
  if (!target) return [title, result, '', '']
  return [title, result, target.text, target.met ? 'yes' : '**no**']
}

const requestedNames = process.argv.slice(2)
const groups = requestedNames.length > 0 ? requestedNames.map(groupNamed) : Object.values(GROUPS)

// The first run of wtx builds its bundles, which is not what is being measured.
const [node, launcher] = WTX_ARGV
execFileSync(node, [launcher, 'version'])

console.log('| Measure | Result | Target | Met |\n| --- | --- | --- | --- |')
for (const group of groups) {
  for await (const measurement of group()) console.log(`| ${tableCells(measurement).join(' | ')} |`)
}
