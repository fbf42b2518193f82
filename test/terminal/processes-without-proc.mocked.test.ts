/** The way that wtx looks at processes on macOS, tried with this machine's own ps and lsof. */
import * as childProcess from 'node:child_process'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { openHost } from '../support/host.ts'
import { missing } from '../support/programs.ts'
import { scratch } from '../support/wtx.ts'

vi.mock('node:child_process', { spy: true })

async function importAsOnMacOs() {
  const { platform } = process
  Object.defineProperty(process, 'platform', { value: 'darwin' })
  vi.resetModules()
  const processes = await import('../../src/terminal/processes.ts')
  Object.defineProperty(process, 'platform', { value: platform })
  return processes
}

/** Starts `cat -u` on a terminal of its own, and forgets the programs that have been run so far. */
async function startCat() {
  const cwd = scratch()
  const host = openHost('/bin/sh', ['-c', 'echo $$; exec cat -u'], { cwd, env: { PATH: process.env.PATH } })
  onTestFinished(host.close)
  await host.shows(/\d+\n/)
  const pid = parseInt(host.screen())
  const processes = await importAsOnMacOs()
  await expect.poll(() => processes.foregroundProcessOf(pid)).toEqual({ pid, name: 'cat', uid: process.getuid() })
  vi.clearAllMocks()
  return { pid, cwd, processes }
}

describe.skipIf(missing('ps', 'lsof'))('without /proc', () => {
  test('all that a save needs is gathered without waiting for a program', async () => {
    const { pid, cwd, processes } = await startCat()
    const describeCat = () => ({
      name: processes.foregroundProcessOf(pid)?.name,
      cwd: processes.workingDirectoryOf(pid),
      argv: processes.argumentsOf(pid),
    })
    await expect
      .poll(() => processes.withProcessFacts([pid], describeCat))
      .toEqual({ name: 'cat', cwd, argv: ['cat', '-u'] })
    expect(childProcess.execFileSync).not.toHaveBeenCalled()
  })

  test('panes that ask at the same time share one run of ps', async () => {
    const { pid, processes } = await startCat()
    const ask = () => processes.withProcessFacts([], () => processes.foregroundProcessOf(pid))
    await Promise.all([ask(), ask(), ask(), ask()])
    expect(childProcess.execFile).toHaveBeenCalledTimes(1)
  })
})
