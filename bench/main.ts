/** `npm run bench [-- GROUP...]` prints the table of docs/performance.md. It reads /proc, so it needs Linux. */
import { execFileSync } from 'node:child_process'
import { WTX_ARGV } from '../src/protocol/installation.ts'
import { floods } from './floods.ts'
import { busy, echo } from './latency.ts'
import type { Group } from './measure.ts'
import { memory, resize, scale, search } from './panes.ts'
import { notebooks, picker, settings } from './parts.ts'
import { starting } from './starting.ts'

const GROUPS: Record<string, Group> = {
  floods,
  echo,
  busy,
  starting,
  memory,
  resize,
  search,
  scale,
  notebooks,
  settings,
  picker,
}

const chosen = (process.argv.length > 2 ? process.argv.slice(2) : Object.keys(GROUPS)).map((name) => {
  if (!GROUPS[name]) throw new Error(`there is no group "${name}"; there are ${Object.keys(GROUPS).join(', ')}`)
  return GROUPS[name]
})

// The first run builds the bundles, which is not what is being measured.
execFileSync(WTX_ARGV[0], [WTX_ARGV[1], 'version'])
console.log('| Measure | Result | Target | Met |\n| --- | --- | --- | --- |')
for (const group of chosen) {
  for await (const { title, result, target } of group()) {
    const verdict = target ? [target.text, target.met ? 'yes' : '**no**'] : ['', '']
    console.log(`| ${[title, result, ...verdict].join(' | ')} |`)
  }
}
