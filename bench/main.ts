/** `npm run bench [-- GROUP...]` prints the table of docs/performance.md. It reads /proc, so it needs Linux. */
import { execFileSync } from 'node:child_process'
import { WTX_ARGV } from '../src/protocol/installation.ts'
import { MULTIPLEXER_MEASURES } from './multiplexer.ts'
import { PART_MEASURES } from './parts.ts'

const groups = { ...MULTIPLEXER_MEASURES, ...PART_MEASURES }
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(groups)
const unknown = chosen.find((name) => !groups[name])
if (unknown) throw new Error(`there is no group "${unknown}"; there are ${Object.keys(groups).join(', ')}`)

// The first run builds the bundles, which is not what is being measured.
execFileSync(WTX_ARGV[0], [WTX_ARGV[1], 'version'])
console.log('| Measure | Result | Target | Met |\n| --- | --- | --- | --- |')
for (const name of chosen) {
  for await (const [title, result, target, met] of groups[name]())
    console.log(`| ${title} | ${result} | ${target ?? ''} | ${target ? (met ? 'yes' : '**no**') : ''} |`)
}
