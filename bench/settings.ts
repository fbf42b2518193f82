/** How long large settings take to load. This is timed inside the benchmark's own process. */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { catalog } from '../src/cli/line.ts'
import { loadSettings } from '../src/settings/settings.ts'
import { median, repeat, timeMs, type Measurement } from './measure.ts'

function sampleProfile(name: string): object {
  return {
    name,
    commandline: `ssh ${name}`,
    colorScheme: 'Campbell',
    font: { face: 'Mono', size: 11 },
    tabColor: '#123456',
    icon: '★',
  }
}

/**
 * The median time to load a settings file with this many profiles, together with this many fragments. A fragment is a
 * file by which another program adds to the settings. Here each adds one profile.
 */
async function loadingMs({ profiles, fragments }: { profiles: number; fragments: number }): Promise<number> {
  const folder = mkdtempSync('/tmp/wtx-bench-')
  const settingsFile = `${folder}/settings.json`
  const list = Array.from({ length: profiles }, (_, index) => sampleProfile(`own${index}`))
  writeFileSync(settingsFile, JSON.stringify({ profiles: { list } }, null, 2))
  for (let index = 0; index < fragments; index++) {
    const app = `app${index}`
    mkdirSync(`${folder}/fragments/${app}`, { recursive: true })
    writeFileSync(`${folder}/fragments/${app}/a.json`, JSON.stringify({ profiles: [sampleProfile(app)] }))
  }

  const env = { HOME: folder, WTX_SETTINGS_DIR: folder }
  const timesMs = await repeat(() => timeMs(() => loadSettings(settingsFile, env, catalog)))
  rmSync(folder, { recursive: true })
  return median(timesMs)
}

export async function* measureSettings(): AsyncIterable<Measurement> {
  const smallMs = await loadingMs({ profiles: 100, fragments: 50 })
  const largeMs = await loadingMs({ profiles: 1000, fragments: 500 })
  yield {
    title: 'Loading 100 profiles and 50 fragments, and ten times as many',
    result: `${smallMs.toFixed(0)} and ${largeMs.toFixed(0)} ms`,
    target: { text: '50 ms, and 10× that', met: smallMs < 50 && largeMs <= 10 * smallMs },
  }
}
