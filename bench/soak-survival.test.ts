/** Kills and restarts a daemon at random moments, while panes open, close, flood and run vim. */
import { mkdirSync, readdirSync, rmSync, statSync } from 'node:fs'
import { setTimeout as pause } from 'node:timers/promises'
import { expect, test, vi } from 'vitest'
import { fetchList, sendCommand } from '../test/support/direct.ts'
import { missing } from '../test/support/programs.ts'
import { SEED } from '../test/support/seed.ts'
import { numbersIn, standbyPids } from '../test/support/survival.ts'
import { isAlive, startWtx } from '../test/support/wtx.ts'
import { seededRandom } from './random.ts'

/** `SOAK_KILLS` gives a size between the short form and the full one. */
const KILL_COUNT = Number(process.env.SOAK_KILLS ?? (process.env.SOAK ? 200 : 4))
const KILLS_PER_RESTART = 4
const RESTART_COUNT = Math.ceil(KILL_COUNT / KILLS_PER_RESTART)
const TIMEOUT_MS = 60 * 60 * 1000
const PATIENCE = { timeout: 60_000, interval: 20 }

const MAX_PANES = 8
/** The longest that panes are worked on before the daemon is replaced. */
const MAX_LIFE_MS = 1200
/** One kill in this many is followed by another, which lands while the next daemon starts. */
const KILLS_PER_DOUBLE_KILL = 5
const HISTORY_ROWS = 30_000
/** A flood prints this many numbers, and then adds a byte to a file, so that its progress is known without wtx. */
const BATCH_LINES = 100

const PROGRAMS = {
  idle: 'exec cat',
  flood: `n=0; while :; do seq $((n + 1)) $((n += ${BATCH_LINES})); printf . >> batches/$$; sleep 0.03; done`,
  vim: 'exec vim -u NONE -i NONE -n --cmd "set nofsync noesckeys shortmess=aoOtTWI" texts/$$',
}

/** Each program leaves its process id in a folder, so that one which wtx has lost track of can be found. */
const commandFor = (kind) => ['sh', '-c', `: >> batches/$$; echo ${kind} > started/$$; ${PROGRAMS[kind]}`]

test.skipIf(missing('vim'))('no program, pane or later line is lost', { timeout: TIMEOUT_MS }, async () => {
  const { random, pick } = seededRandom(SEED)
  const wtx = startWtx({ settings: { profiles: { defaults: { historySize: HISTORY_ROWS } } } })
  const run = (...args) => sendCommand(wtx, ...args)
  for (const folder of ['started', 'batches', 'texts']) mkdirSync(wtx.path(folder))
  const kindOf = (pid) => wtx.read(`started/${pid}`)?.trim()
  const batchCountOf = (pid) => statSync(wtx.path(`batches/${pid}`)).size

  /** The panes that must survive, by id. One that is new since the last check has no known pid yet. */
  const expected = new Map()
  /** The panes that have been asked to close, whether or not an answer came, and those for which one did. */
  const closing = new Set()
  const closed = new Set()
  /** For each flood's pid, the first number that it is known to have printed after the last kill. */
  const firstOwedNumbers = new Map()

  await wtx.ok('-w', '1', '--size', '200,60', ...commandFor('flood'), ';', 'split-pane', ...commandFor('vim'))
  const lastingPanes = ['%0', '%1']
  const client = wtx.client(['attach'], { cols: 200, rows: 60 })
  await client.shows('[1]')

  const operations = {
    async openPane() {
      if (expected.size >= MAX_PANES) return
      const open = (...verb) => [...verb, '-P', ...commandFor(pick(Object.keys(PROGRAMS)))]
      // Only a new tab is split, so that no pane gets too small to show a line.
      const split = pick([[], [';', ...open('split-pane')], [';', ...open('split-pane', '-H')]])
      const { code, stdout } = await run(...open('new-tab'), ...split)
      if (code === 0) for (const id of stdout.trim().split('\n')) expected.set(id, undefined)
    },
    async closePane() {
      const id = pick([...expected.keys()])
      if (lastingPanes.includes(id)) return
      expected.delete(id)
      closing.add(id)
      if ((await run('close-pane', '-t', id)).code === 0) closed.add(id)
    },
    rearrange: () =>
      run(pick(['resize-pane left 5 ; resize-pane right 5', 'swap-pane nextInOrder', 'focus-tab -n', 'zoom-pane'])),
  }

  async function whileWorking(disturb) {
    let isDone = false
    const work = async () => {
      while (!isDone) await Promise.all([pick(Object.values(operations))(), pause(random(60))])
    }
    const disturbLater = async () => {
      await pause(random(MAX_LIFE_MS))
      try {
        await disturb()
      } finally {
        isDone = true
      }
    }
    await Promise.all([work(), disturbLater()])
  }

  async function kill() {
    const pid = await vi.waitUntil(() => wtx.daemonPid(), { ...PATIENCE, interval: 1 })
    process.kill(pid, 'SIGKILL')
    await vi.waitUntil(() => !isAlive(pid), { ...PATIENCE, interval: 1 })
    // The batch that is being printed may have begun before the kill, but the next one cannot have.
    for (const name of readdirSync(wtx.path('batches'))) {
      firstOwedNumbers.set(Number(name), (batchCountOf(name) + 1) * BATCH_LINES + 1)
    }
  }

  /** Lists the programs that are running. It forgets the others, since the system soon reuses their process ids. */
  function runningPids() {
    const startedPids = readdirSync(wtx.path('started')).map(Number)
    const running = startedPids.filter(isAlive)
    for (const pid of startedPids.filter((each) => !running.includes(each))) {
      for (const folder of ['started', 'batches', 'texts']) rmSync(wtx.path(`${folder}/${pid}`), { force: true })
      firstOwedNumbers.delete(pid)
    }
    return running
  }

  async function expectSamePanes() {
    for (const id of closing) {
      const hasClosed = (await run('close-pane', '-t', id)).code !== 0
      if (closed.has(id)) expect(hasClosed, `${id} stays closed`).toBe(true)
    }
    closing.clear()
    const panes = await fetchList(wtx, 'list-panes')
    const pids = panes.map(({ pid }) => pid)
    expect(new Set(panes.map(({ id }) => id)).size, 'distinct ids').toBe(panes.length)
    expect(new Set(pids).size, 'distinct programs').toBe(panes.length)
    expect(panes.filter(({ pid }) => !isAlive(pid))).toEqual([])
    for (const [id, pid] of expected) expect(panes).toContainEqual(expect.objectContaining(pid ? { id, pid } : { id }))
    // A pane whose opening got no answer may be there or not. From now on it has to stay.
    for (const { id, pid } of panes) expected.set(id, pid)

    await expect.poll(() => runningPids().sort(), PATIENCE).toEqual(pids.sort())
    await expect.poll(() => standbyPids(wtx), PATIENCE).toHaveLength(1)
  }

  async function expectNoLaterLineMissing(id, pid) {
    const firstOwed = firstOwedNumbers.get(pid) ?? 1
    await vi.waitFor(async () => {
      const { stdout } = await run('capture-pane', '-t', id)
      expect(Math.max(...numbersIn(stdout))).toBeGreaterThan(firstOwed + BATCH_LINES)
    }, PATIENCE)
    const { stdout } = await run('capture-pane', '-t', id, '--history', '--join')
    // The last line may be only half printed.
    const numbers = numbersIn(stdout).slice(0, -1)
    const unbrokenFrom = numbers.findLastIndex((number, index) => number !== numbers[index - 1] + 1)
    const hasLeftHistory = numbers.length - unbrokenFrom > HISTORY_ROWS / 2
    if (!hasLeftHistory) expect(numbers[unbrokenFrom], `first line kept in ${id}`).toBeLessThanOrEqual(firstOwed)
  }

  async function expectVimToWork(id, pid, word) {
    const ready = await run('wait', '-t', id, '--text', '^~|^round', '--timeout', '60')
    expect(ready, `vim in ${id} shows:\n${(await run('capture-pane', '-t', id)).stdout}`).toMatchObject({ code: 0 })
    await run('send-keys', '-t', id, `S${word}`, 'Escape', ':w', 'Enter')
    await expect.poll(() => wtx.read(`texts/${pid}`), PATIENCE).toBe(`${word}\n`)
  }

  async function check(round) {
    await expectSamePanes()
    for (const [id, pid] of expected) {
      const kind = await vi.waitUntil(() => kindOf(pid), PATIENCE)
      if (kind === 'flood') await expectNoLaterLineMissing(id, pid)
      if (kind === 'vim') await expectVimToWork(id, pid, `round${round}`)
    }
    await run('rename-tab', `tab${round}.`)
    await client.shows(`tab${round}.`)
    // The record of raw output would otherwise grow for the whole run.
    client.raw = ''
  }

  await check(0)
  const rounds = [...Array(KILL_COUNT).fill('kill'), ...Array(RESTART_COUNT).fill('restart')]
  while (rounds.length > 0) {
    const [disturbance] = rounds.splice(random(rounds.length), 1)
    await whileWorking(async () => {
      if (disturbance === 'restart') return expect(await run('restart-server')).toMatchObject({ code: 0, stderr: '' })
      await kill()
      if (random(KILLS_PER_DOUBLE_KILL) === 0) await kill()
    })
    await check(rounds.length + 1)
  }
})
