/** What happens when a folder's file system stops answering. A preloaded library makes the folder `mount` hang. */
import { execFileSync } from 'node:child_process'
import { rmSync, symlinkSync } from 'node:fs'
import { resolve } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { ACTIONS_THAT_USE_PATHS } from '../../src/actions/paths-in-use.ts'
import { catalog } from '../../src/cli/line.ts'
import { missing } from '../support/programs.ts'
import { allTextUnder } from '../support/survival.ts'
import { startWtx } from '../support/wtx.ts'

const FOLDERS = ['a', 'b', 'c', 'd', 'e'].map((name) => `mount/${name}`)

/** Starts a daemon with the library, and a session `other` that is not on the mount. Clients do not get the library. */
async function startWithMount(env = {}) {
  const wtx = startWtx({ env, files: Object.fromEntries(FOLDERS.map((folder) => [`${folder}/README.md`, 'text'])) })
  const library = wtx.path('hang.so')
  execFileSync('cc', ['-shared', '-fPIC', '-o', library, resolve('test/fixtures/hanging-mount.c'), '-ldl'])
  const daemonEnv = { LD_PRELOAD: library, HANG_WHILE: wtx.path('hang') }
  const start = () => wtx.runWith({ env: daemonEnv }, '-w', 'other', 'cat')
  const recover = () => rmSync(wtx.path('hang'), { force: true })
  onTestFinished(recover)
  return { wtx, start, hang: () => wtx.write('hang', ''), recover }
}

test('each action that is said to use paths exists', () => {
  expect(catalog.actions.map(({ name }) => name)).toEqual(expect.arrayContaining([...ACTIONS_THAT_USE_PATHS]))
})

describe.skipIf(process.platform !== 'linux' || missing('cc'))('a mount that hangs', () => {
  test('holds up no other session, save or listing, although panes are in it', async () => {
    const { wtx, start, hang } = await startWithMount()
    await start()
    symlinkSync('mount/e', wtx.path('link'))
    for (const folder of [...FOLDERS, 'link']) await wtx.ok('-w', 'work', 'new-tab', '-d', folder, 'cat')
    // The daemon follows the link in the background, which it has done by the time that it saves.
    await wtx.ok('-w', 'work', 'rename-tab', 'saved-before')
    await expect.poll(() => allTextUnder(wtx.path('.local/state'))).toContain('saved-before')
    hang()
    await wtx.ok('-w', 'work', 'rename-tab', 'saved-meanwhile')
    await expect.poll(() => allTextUnder(wtx.path('.local/state'))).toContain('saved-meanwhile')
    const directories = (await wtx.panes('-w', 'work')).map(({ cwd }) => cwd)
    expect(directories).toEqual([...FOLDERS, 'link'].map(wtx.path))
    await wtx.ok('-w', 'other', 'send-keys alive Enter ; wait --text alive')
  })

  test('is refused by name to a line, and can be used again once it answers', async () => {
    const { wtx, start, hang, recover } = await startWithMount()
    await start()
    hang()
    const lines = ['nt -d mount/a cat', 'open mount/b/README.md', 'nt mount/c/program']
    for (const { stderr } of await Promise.all(lines.map((line) => wtx.run('-w', 'other', ...line.split(' '))))) {
      expect(stderr).toMatch(/mount\/\S+ does not answer/)
    }
    recover()
    await expect.poll(async () => (await wtx.run('-w', 'other', 'nt -d mount/c cat')).code).toBe(0)
  })
})
