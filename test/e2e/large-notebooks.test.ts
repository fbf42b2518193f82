import { cpSync, existsSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { describe, expect, test } from 'vitest'
import { fence } from '../support/notebook.ts'
import { isAlive, LAUNCHER, runProgram, scratch, startWtx } from '../support/wtx.ts'

const SMALL = fence('echo small')
/** This takes several seconds to parse, even on a quick machine. */
const SLOW = `Some *words* and a [link](a.md).\n\n${fence('make all | tee log')}`.repeat(200_000)
/** Each line is a command and a row of the page, so this takes hundreds of times its size. */
const TOO_HUNGRY = 'a\n'.repeat(2_000_000)
/** A renderer that has grown to this is in the middle of a large parse. */
const PARSING_KB = 110 * 1024

function readIfPresent(path) {
  try {
    return readFileSync(path, 'utf8')
  } catch {
    return ''
  }
}

function renderersOf(parentPid) {
  const isChild = (pid) => readIfPresent(`/proc/${pid}/status`).includes(`\nPPid:\t${parentPid}\n`)
  const isRenderer = (pid) => readIfPresent(`/proc/${pid}/cmdline`).startsWith('wtx renderer')
  return readdirSync('/proc').map(Number).filter(isChild).filter(isRenderer)
}

/** Waits until a child of this process is parsing a large file, and returns the child's id. */
async function busyRendererOf(parentPid) {
  const isParsing = (pid) => Number(/VmRSS:\s*(\d+)/.exec(readIfPresent(`/proc/${pid}/status`))?.[1]) > PARSING_KB
  await expect.poll(() => renderersOf(parentPid).some(isParsing)).toBe(true)
  return renderersOf(parentPid).find(isParsing)
}

async function startWithSlowFile() {
  const wtx = startWtx({ files: { 'slow.md': SLOW, 'small.md': SMALL } })
  await wtx.ok('new-tab')
  return wtx
}

test('a file that needs too much memory is refused by every command, and the session lives on', async () => {
  const wtx = startWtx({ files: { 'hungry.txt': TOO_HUNGRY, 'small.md': SMALL } })
  await wtx.ok('new-tab')
  for (const command of [['open'], ['blocks'], ['run', '--dry-run'], ['ls', ';', 'blocks']]) {
    expect(await wtx.run(...command, 'hungry.txt')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^wtx: cannot read .*hungry.txt: it needs more than \d+ MB of memory to parse\n$/),
    })
  }
  await wtx.ok('open', 'small.md')
  expect(await wtx.text('1')).toContain('echo small')
})

test('a page that arrives in many replies is whole', async () => {
  const rows = Array.from({ length: 5000 }, (_, index) => `| row ${index} | 😀 |\n`).join('')
  const wtx = startWtx({ files: { 'a.md': `| name | face |\n|---|---|\n${rows}` } })
  await wtx.ok('--size', '160,20', 'open', 'a.md', ';', 'send-keys', 'G')
  expect(await wtx.text('1')).toMatch(/row 4999 +│ 😀/)
})

test('many notebooks open at once', async () => {
  const names = Array.from({ length: 7 }, (_, index) => `${index}.md`)
  const wtx = startWtx({ files: Object.fromEntries(names.map((name) => [name, fence(`echo ${name}`)])) })
  await wtx.ok('new-tab')
  const listings = await Promise.all(names.map((name) => wtx.ok('ls', ';', 'blocks', '--json', name)))
  names.forEach((name, index) => expect(listings[index]).toContain(`"echo ${name}"`))
})

test('a file can be given as standard input', async () => {
  const wtx = startWtx({ files: { 'small.md': SMALL } })
  const args = ['-c', '"$@" < small.md', 'sh', process.execPath, LAUNCHER, 'run', '/dev/stdin']
  expect((await runProgram('sh', args, { cwd: wtx.home, env: wtx.env })).stdout).toContain('small\n')
})

describe.skipIf(!existsSync('/proc/self/status'))('during a long parse', () => {
  test.each([[['open', 'slow.md']], [['ls', ';', 'blocks', 'slow.md']]])(
    'of %j, another notebook opens, and Ctrl+C ends the parse',
    async (args) => {
      const wtx = await startWithSlowFile()
      const client = wtx.client(args)
      const renderer = await busyRendererOf(wtx.daemonPid())
      // A stopped parse can never finish, so whatever happens next has not waited for it.
      process.kill(renderer, 'SIGSTOP')
      await wtx.ok('-w', 'other', 'open', 'small.md')
      expect(isAlive(renderer)).toBe(true)

      client.press('ctrl+c')
      await expect.poll(() => isAlive(renderer)).toBe(false)
    },
  )

  test('that the palette started, Ctrl+C ends the parse', async () => {
    const wtx = await startWithSlowFile()
    const client = await wtx.attach(['attach'])
    client.press('prefix', ':')
    client.type('open slow.md')
    client.press('enter')
    const renderer = await busyRendererOf(wtx.daemonPid())
    process.kill(renderer, 'SIGSTOP')
    await client.shows('(Ctrl+C cancels)')

    client.press('ctrl+c')
    await client.shows('it was cancelled')
    await expect.poll(() => isAlive(renderer)).toBe(false)
    expect(await wtx.text()).not.toContain('^C')
  })

  test.each(['SIGKILL', 'SIGTERM'])('the parser ends when the daemon gets %s', async (signal) => {
    const wtx = await startWithSlowFile()
    wtx.client(['open', 'slow.md'])
    const renderer = await busyRendererOf(wtx.daemonPid())
    await wtx.killDaemon(signal)
    // Left alone, the parser would end only after its parse, which takes longer than this.
    await expect.poll(() => isAlive(renderer), { timeout: 2000 }).toBe(false)
  })

  test('a parser that the system kills gives a clear error', async () => {
    const wtx = await startWithSlowFile()
    const opening = wtx.run('open', 'slow.md')
    process.kill(await busyRendererOf(wtx.daemonPid()), 'SIGKILL')
    expect((await opening).stderr).toContain('slow.md: the parser was killed')
  })
})

describe.skipIf(!existsSync('/proc/self/status'))('the idle parser', () => {
  async function startWithIdleRenderer() {
    const wtx = startWtx({ files: { 'small.md': SMALL } })
    await wtx.ok('open', 'small.md')
    return { wtx, renderer: renderersOf(wtx.daemonPid())[0] }
  }

  test('reads the next notebook too', async () => {
    const { wtx, renderer } = await startWithIdleRenderer()
    await wtx.ok('open', 'small.md')
    expect(renderersOf(wtx.daemonPid())).toEqual([renderer])
  })

  test('is replaced if it is killed', async () => {
    const { wtx, renderer } = await startWithIdleRenderer()
    process.kill(renderer, 'SIGKILL')
    // The process stays in /proc until the daemon has noticed its end.
    await expect.poll(() => existsSync(`/proc/${renderer}`)).toBe(false)
    expect(await wtx.ok('ls', ';', 'blocks', 'small.md')).toContain('echo-small')
  })

  test('ends when the daemon is killed', async () => {
    const { wtx, renderer } = await startWithIdleRenderer()
    await wtx.killDaemon('SIGKILL')
    await expect.poll(() => isAlive(renderer)).toBe(false)
  })
})

test('after an upgrade has replaced its bundles, a daemon still parses with its own version', async () => {
  const root = scratch()
  const require = createRequire(import.meta.url)
  cpSync(require('../../bin/bundles.cjs').folder(), `${root}/bundles`, { recursive: true })
  cpSync(require('../../bin/bundles.cjs').folder('client'), `${root}/bundles`, { recursive: true })
  for (const name of ['bin', 'defaults', 'keymaps', 'package.json'])
    cpSync(name, `${root}/${name}`, { recursive: true })
  symlinkSync(resolve('node_modules'), `${root}/node_modules`)
  // A file in a code page needs a library that is not in the bundle.
  const wtx = startWtx({ files: { 'a.md': Buffer.from(fence('echo café'), 'latin1') } })
  await runProgram(process.execPath, [`${root}/bin/wtx.cjs`, 'new-tab'], { cwd: wtx.home, env: wtx.env })

  rmSync(`${root}/bundles/renderer.cjs`)
  writeFileSync(`${root}/bundles/renderer.cjs`, 'process.exit(3)')
  await wtx.ok('-w', '1', 'open', 'a.md')
  expect(await wtx.text('1')).toContain('echo café')
  expect(await wtx.ok('ls', ';', 'blocks', '--json', 'a.md')).toContain('echo café')
})
