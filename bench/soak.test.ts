/** Random use, checked as it goes. CI runs a short form; `npm run soak` runs 10,000 steps and 200 kills. */
import { readdirSync, readFileSync } from 'node:fs'
import { connect } from 'node:net'
import { setTimeout as pause } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { Channel } from '../src/protocol/channel.ts'
import { startWtx } from '../test/support/wtx.ts'

const [STEPS, KILLS] = process.env.SOAK ? [10_000, 200] : [250, 5]
const timeout = 3_600_000

function seeded() {
  let seed = Number(process.env.SEED ?? 20_261_221)
  const random = (below) => (seed = (seed * 48271) % 2147483647) % below
  return { random, pick: (items) => items[random(items.length)] }
}

/** As `wtx -w 1 ARGS`, without the cost of starting Node for each step. */
function command(wtx, ...argv) {
  return new Promise((done) => {
    const socket = connect(wtx.socket)
    const result = { stdout: '', stderr: '' }
    const message = ({ type, text, code }) => (type in result ? (result[type] += text) : (result.code = code))
    new Channel(socket, socket, { message, closed: () => done(result) }).send({
      type: 'hello',
      protocol: 1,
      argv: ['-w', '1', ...argv],
      cwd: wtx.home,
      env: wtx.env,
    })
  })
}

/** Prints the next N numbers for each line "N" that it reads. */
const COUNTER = [
  'sh',
  '-c',
  'stty -echo; at=0; echo 0; while read -r count rest; do seq -f "%.0f 漢字" $((at + 1)) $((at += count)); done',
]

test('the screen equals the frame, no numbered line is lost, and resources level off', { timeout }, async () => {
  const { random, pick } = seeded()
  const wtx = startWtx()
  const run = (...argv) => command(wtx, ...argv)
  const list = async () => JSON.parse((await run('list-panes', '--json')).stdout)
  const printed = new Map()
  const opened = async (...argv) => {
    const id = (await run(...argv, '-P', ...COUNTER)).stdout.trim()
    if (!id) return
    printed.set(id, 0)
    await run('wait', '-t', id, '--text', '^0$')
  }
  const count = (id, lines) => (printed.set(id, printed.get(id) + lines), String(lines))
  await wtx.ok('-w', '1', 'cat')
  await opened('new-tab')
  await run('close-tab', '-t', '0')
  let size = { cols: 100, rows: 30 }
  const attach = async () => {
    const client = wtx.client(['attach'], size)
    await client.shows('[1]')
    return client
  }
  const main = await attach()
  const others = []

  const steps = {
    split: () => printed.size < 8 && opened(...pick([['split-pane'], ['split-pane', '-H'], ['new-tab']])),
    async close() {
      const id = pick([...printed.keys()])
      if (printed.size > 1) await run('close-pane', '-t', id).then(() => printed.delete(id))
    },
    rearrange: () =>
      run(
        pick([
          'resize-pane left 7',
          'resize-pane down 2',
          'zoom-pane',
          'swap-pane nextInOrder',
          'ft -n',
          'mf nextInOrder',
          'action toggleSplitOrientation',
        ]),
      ),
    resize() {
      size = { cols: 60 + random(90), rows: 20 + random(25) }
      for (const client of [main, ...others]) client.resize(size)
    },
    flood(id = pick([...printed.keys()])) {
      return run('send-keys', '-t', id, count(id, pick([3, 200, 5000])), 'Enter')
    },
    async paste() {
      const tab = JSON.parse((await run('list-tabs', '--json')).stdout).find(({ active }) => active).index
      const { id } = (await list()).find((pane) => pane.active && pane.tab === tab)
      main.type(`\x1b[200~${count(id, 2)} ${'é'.repeat(random(1500))}\r\x1b[201~`)
      await run('wait', '-t', id, '--text', `^${printed.get(id)} `, '--timeout', '30')
    },
    attach: async () => random(6) === 0 && others.length < 2 && others.push(await attach()),
    stall: () => pick([undefined, ...others])?.stall(random(2) === 0),
    kill: () => random(6) === 0 && others.shift()?.close(),
    reload: () =>
      wtx.settings({
        tabWidthMode: pick(['equal', 'compact']),
        profiles: { defaults: { colorScheme: pick([null, 'Campbell']) } },
      }),
  }

  async function check() {
    for (const [id, last] of printed) {
      expect(await run('wait', '-t', id, '--text', `^${last}( |$)`, '--timeout', '30')).toMatchObject({
        code: 0,
        stderr: '',
      })
      const numbers = (await run('capture-pane', '-t', id, '--history', '--join')).stdout
        .trim()
        .split('\n')
        .slice(1)
        .map((line) => parseInt(line))
      expect(numbers.findIndex((number, at) => number !== last - numbers.length + 1 + at)).toBe(-1)
      expect(numbers.length).toBeGreaterThanOrEqual(Math.min(last, 1000))
    }
    // A new client is sent the whole frame, and the old one has come to it by differences.
    const fresh = await attach()
    await expect.poll(() => fresh.screen() === main.screen() || `${fresh.screen()}\n${main.screen()}`).toBe(true)
    await fresh.close()
    main.raw = ''
  }

  const samples = []
  for (let step = 1; step <= STEPS; step++) {
    await pick(Object.values(steps))()
    if (step % 50 > 0) continue
    await check()
    if (process.platform !== 'linux') continue
    const process_ = `/proc/${wtx.daemonPid()}`
    samples.push({
      descriptors: readdirSync(`${process_}/fd`).length - printed.size - others.length,
      megabytes: Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`${process_}/status`, 'utf8'))[1]) / 1024,
    })
  }
  const [early, late] = [samples.slice(0, (samples.length + 1) >> 1), samples.slice((samples.length + 1) >> 1)]
  const most = (part, key) => Math.round(Math.max(0, ...part.map((sample) => sample[key])))
  if (process.env.SOAK)
    console.log(
      `most descriptors ${most(early, 'descriptors')}, then ${most(late, 'descriptors')}; most MB ${most(early, 'megabytes')}, then ${most(late, 'megabytes')}`,
    )
  expect(most(late, 'descriptors')).toBeLessThanOrEqual(most(early, 'descriptors') + 4)
  expect(most(late, 'megabytes')).toBeLessThanOrEqual(most(early, 'megabytes') + 60)
})

test('a daemon killed at any moment leaves a save that restores', { timeout }, async () => {
  const { random, pick } = seeded()
  const wtx = startWtx()
  const shape = async () =>
    JSON.parse((await command(wtx, 'list-panes', '--json')).stdout)
      .map(({ tab, index, left, top, cols, rows }) => [tab, index, left, top, cols, rows].join())
      .join(' ')
  await wtx.ok('nt sh; kill-server')
  let known
  for (let kill = 0; kill < KILLS; kill++) {
    expect(await wtx.run('restore')).toEqual({ code: 0, stdout: '1\n', stderr: '' })
    const restored = await shape()
    if (known) expect(known).toContain(restored)
    known = [restored]
    // The moments fall on both sides of the half second after which a change is written.
    for (const end = performance.now() + random(900); performance.now() < end; await pause(random(40))) {
      const panes = known.at(-1).split(' ').length
      await command(
        wtx,
        pick([
          panes < 6 ? 'sp sh' : 'close-pane',
          panes < 6 ? 'nt sh' : 'close-pane',
          'resize-pane left 3',
          'send-keys "seq 9000" Enter',
        ]),
      )
      known.push(await shape())
    }
    await wtx.killDaemon()
  }
})
