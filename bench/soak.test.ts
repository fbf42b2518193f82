/** Long random use of a real daemon, checked as it goes. `npm test` runs a short form, and `npm run soak` the full one. */
import { readdirSync, readFileSync } from 'node:fs'
import { setTimeout as pause } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { fetchList, sendCommand } from '../test/support/direct.ts'
import { SEED } from '../test/support/seed.ts'
import { startWtx } from '../test/support/wtx.ts'
import { seededRandom } from './random.ts'

const IS_FULL_SOAK = Boolean(process.env.SOAK)
const OPERATION_COUNT = IS_FULL_SOAK ? 10_000 : 250
const KILL_COUNT = IS_FULL_SOAK ? 200 : 5
const OPERATIONS_PER_CHECK = 50
const TIMEOUT_MS = 60 * 60 * 1000

const MAX_PANES = 8
const MAX_EXTRA_CLIENTS = 2
/** A pane must still hold at least this many of its latest lines. Older ones may have left its history. */
const MIN_LINES_KEPT = 1000
/** How much more the daemon may use in the second half of the run than in the first. */
const ALLOWED_GROWTH = { descriptors: 4, megabytes: 60 }

/** A pane's program. It prints 0, and then for each line that starts with a number N, the next N numbers. */
const COUNTER = [
  'sh',
  '-c',
  'stty -echo; at=0; echo 0; while read -r count rest; do seq -f "%.0f 漢字" $((at + 1)) $((at += count)); done',
]

const REARRANGING_COMMANDS = [
  'resize-pane left 7',
  'resize-pane down 2',
  'zoom-pane',
  'swap-pane nextInOrder',
  'focus-tab -n',
  'move-focus nextInOrder',
  'action toggleSplitOrientation',
]

/** Checks that a counter's pane holds an unbroken run of numbers, up to the last one that it was asked for. */
async function expectNoLineLost(wtx, paneId, lastNumber) {
  const waited = await sendCommand(wtx, 'wait', '-t', paneId, '--text', `^${lastNumber}( |$)`, '--timeout', '30')
  expect(waited).toMatchObject({ code: 0, stderr: '' })

  const { stdout } = await sendCommand(wtx, 'capture-pane', '-t', paneId, '--history', '--join')
  // The oldest line is left out, since its start may have left the history.
  const lines = stdout.trim().split('\n').slice(1)
  const numbers = lines.map((line) => parseInt(line))
  const firstNumber = lastNumber - numbers.length + 1
  const firstWrongIndex = numbers.findIndex((number, index) => number !== firstNumber + index)
  expect(firstWrongIndex).toBe(-1)
  expect(numbers.length).toBeGreaterThanOrEqual(Math.min(lastNumber, MIN_LINES_KEPT))
}

/** A process's resident memory, and its open file descriptors beyond those that are accounted for. It needs Linux. */
function sampleResources(pid, accountedDescriptors) {
  const [, kilobytes] = /VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))
  return {
    descriptors: readdirSync(`/proc/${pid}/fd`).length - accountedDescriptors,
    megabytes: Number(kilobytes) / 1024,
  }
}

function expectResourcesToLevelOff(samples) {
  const middle = Math.ceil(samples.length / 2)
  for (const [resource, allowedGrowth] of Object.entries(ALLOWED_GROWTH)) {
    const peakOf = (half) => Math.round(Math.max(0, ...half.map((sample) => sample[resource])))
    const earlyPeak = peakOf(samples.slice(0, middle))
    const latePeak = peakOf(samples.slice(middle))
    if (IS_FULL_SOAK) console.log(`most ${resource}: ${earlyPeak}, then ${latePeak}`)
    expect(latePeak, resource).toBeLessThanOrEqual(earlyPeak + allowedGrowth)
  }
}

test(
  'the screen equals the frame, no numbered line is lost, and resources level off',
  { timeout: TIMEOUT_MS },
  async () => {
    const { random, pick } = seededRandom(SEED)
    const oneIn = (count) => random(count) === 0
    const wtx = startWtx()
    const run = (...args) => sendCommand(wtx, ...args)

    // Every pane runs the counter. This maps each pane's id to the last number that it has been asked to print.
    const lastNumbers = new Map()
    const pickPane = () => pick([...lastNumbers.keys()])
    const expectMoreNumbers = (paneId, count) => lastNumbers.set(paneId, lastNumbers.get(paneId) + count)
    let size = { cols: 100, rows: 30 }

    async function openCounter(...command) {
      const { stdout } = await run(...command, '-P', ...COUNTER)
      const paneId = stdout.trim()
      // A split is refused when there is no room for it.
      if (!paneId) return
      lastNumbers.set(paneId, 0)
      await run('wait', '-t', paneId, '--text', '^0$')
    }

    async function attachClient() {
      const client = wtx.client(['attach'], size)
      await client.shows('[1]')
      return client
    }

    // The first tab only starts the daemon and the session.
    await wtx.ok('-w', '1', 'cat')
    await openCounter('new-tab')
    await run('close-tab', '-t', '0')
    const mainClient = await attachClient()
    const extraClients = []

    const operations = {
      async openPane() {
        if (lastNumbers.size < MAX_PANES)
          await openCounter(...pick([['split-pane'], ['split-pane', '-H'], ['new-tab']]))
      },
      async closePane() {
        const paneId = pickPane()
        if (lastNumbers.size === 1) return
        await run('close-pane', '-t', paneId)
        lastNumbers.delete(paneId)
      },
      rearrangePanes: () => run(pick(REARRANGING_COMMANDS)),
      resizeClients() {
        size = { cols: 60 + random(90), rows: 20 + random(25) }
        for (const client of [mainClient, ...extraClients]) client.resize(size)
      },
      async floodPane() {
        const paneId = pickPane()
        const count = pick([3, 200, 5000])
        expectMoreNumbers(paneId, count)
        await run('send-keys', '-t', paneId, String(count), 'Enter')
      },
      async pasteIntoFocusedPane() {
        const tab = (await fetchList(wtx, 'list-tabs')).find(({ active }) => active)
        const pane = (await fetchList(wtx, 'list-panes')).find((each) => each.active && each.tab === tab.index)
        const count = 2
        expectMoreNumbers(pane.id, count)
        const bracketedPaste = `\x1b[200~${count} ${'é'.repeat(random(1500))}\r\x1b[201~`
        mainClient.type(bracketedPaste)
        await run('wait', '-t', pane.id, '--text', `^${lastNumbers.get(pane.id)} `, '--timeout', '30')
      },
      async attachExtraClient() {
        if (oneIn(6) && extraClients.length < MAX_EXTRA_CLIENTS) extraClients.push(await attachClient())
      },
      stallOrResumeExtraClient() {
        const client = pick([undefined, ...extraClients])
        client?.stall(oneIn(2))
      },
      async killExtraClient() {
        if (oneIn(6)) await extraClients.shift()?.close()
      },
      changeSettings() {
        const tabWidthMode = pick(['equal', 'compact'])
        const colorScheme = pick([null, 'Campbell'])
        wtx.settings({ tabWidthMode, profiles: { defaults: { colorScheme } } })
      },
    }

    /** A new client is sent the whole frame. The main client has reached it by differences, and must show the same. */
    async function expectScreenToEqualFrame() {
      const newClient = await attachClient()
      const difference = () => {
        if (newClient.screen() === mainClient.screen()) return undefined
        return `${newClient.screen()}\n${mainClient.screen()}`
      }
      await expect.poll(difference).toBeUndefined()
      await newClient.close()
    }

    const samples = []
    for (let done = 1; done <= OPERATION_COUNT; done++) {
      const operation = pick(Object.values(operations))
      await operation()
      if (done % OPERATIONS_PER_CHECK !== 0) continue

      for (const [paneId, lastNumber] of lastNumbers) await expectNoLineLost(wtx, paneId, lastNumber)
      await expectScreenToEqualFrame()
      // The record of raw output would otherwise grow for the whole run.
      mainClient.raw = ''
      if (process.platform === 'linux') {
        samples.push(sampleResources(wtx.daemonPid(), lastNumbers.size + extraClients.length))
      }
    }
    expectResourcesToLevelOff(samples)
  },
)

test('a machine that goes down at any moment leaves a save that restores', { timeout: TIMEOUT_MS }, async () => {
  // The daemon saves half a second after a change, so kills within this time fall on both sides of a save.
  const maxLifeMs = 900
  const maxGapMs = 40
  const maxPanes = 6

  const { random, pick } = seededRandom(SEED)
  const wtx = startWtx()

  /** The place and size of every pane. */
  async function currentLayout() {
    const panes = await fetchList(wtx, 'list-panes')
    return panes.map(({ tab, index, left, top, cols, rows }) => ({ tab, index, left, top, cols, rows }))
  }

  function pickChange(layout) {
    const paneCommands = layout.length < maxPanes ? ['split-pane sh', 'new-tab sh'] : ['close-pane', 'close-pane']
    return pick([...paneCommands, 'resize-pane left 3', 'send-keys "seq 9000" Enter'])
  }

  await wtx.ok('new-tab sh; kill-server')
  // These are the layouts that the last daemon went through. The next one may restore any of them.
  let layouts
  for (let kills = 0; kills < KILL_COUNT; kills++) {
    expect(await wtx.run('restore')).toEqual({ code: 0, stdout: '1\n', stderr: '' })
    const restored = await currentLayout()
    if (layouts) expect(layouts).toContainEqual(restored)
    layouts = [restored]

    const killAt = performance.now() + random(maxLifeMs)
    while (performance.now() < killAt) {
      await sendCommand(wtx, pickChange(layouts.at(-1)))
      layouts.push(await currentLayout())
      await pause(random(maxGapMs))
    }
    await wtx.killDaemon()
  }
})
