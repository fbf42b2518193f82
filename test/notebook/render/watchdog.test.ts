import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { buildSync } from 'esbuild'
import { expect, onTestFinished, test } from 'vitest'
import { OVER_MEMORY_LIMIT_SIGNAL, OVER_TIME_LIMIT_SIGNAL } from '../../../src/notebook/render/renderer-messages.ts'

/** Runs some code in a process of its own, under a watchdog with these limits, and gives how the process ended. */
async function runWatched(limits, code) {
  const contents = `
    import { Watchdog } from './src/notebook/render/renderer-watchdog.ts'
    new Watchdog().enforce(${JSON.stringify(limits)})
    ${code}`
  const stdin = { contents, resolveDir: process.cwd() }
  const [script] = buildSync({ stdin, bundle: true, platform: 'node', write: false, logLevel: 'silent' }).outputFiles
  const child = spawn(process.execPath, ['--eval', script.text], { stdio: 'ignore' })
  onTestFinished(() => void child.kill('SIGKILL'))
  const [exitCode, signal] = await once(child, 'exit')
  return signal ?? exitCode
}

test('work that never pauses is ended at its time limit', async () => {
  expect(await runWatched({ memoryMb: 1000, cpuMs: 100 }, 'for (;;);')).toBe(OVER_TIME_LIMIT_SIGNAL)
})

test('memory outside the JavaScript heap counts towards the limit', async () => {
  const code = 'globalThis.kept = Buffer.alloc(200e6, 1); for (;;);'
  expect(await runWatched({ memoryMb: 150, cpuMs: 60_000 }, code)).toBe(OVER_MEMORY_LIMIT_SIGNAL)
})

test('time spent waiting does not count towards the limit', async () => {
  expect(await runWatched({ memoryMb: 1000, cpuMs: 500 }, 'setTimeout(() => {}, 800)')).toBe(0)
})
