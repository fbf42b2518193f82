import { expect, onTestFinished, test, vi } from 'vitest'
import { Failure } from '../../../src/base/errors.ts'
import { Run } from '../../../src/notebook/run/run.ts'

const stepsOf = (...texts) => texts.map((text, index) => ({ text, command: { line: index + 1 }, block: {} }))

/** A target whose steps end when the test says so. */
function fakeTarget({ stepCount = 1 } = {}) {
  const listeners = new Set()
  const target = {
    sent: [],
    isReady: true,
    listeners,
    prepare: () => target.isReady && !target.ended,
    send(steps, index, ended) {
      target.sent.push(steps[index].text)
      target.ended = ended
      return { state: 'running', text: steps[index].text, where: { host: null }, stepCount }
    },
    watch(listener) {
      listeners.add(listener)
      return () => listeners.delete(listener)
    },
    finish(exitCode) {
      const { ended } = target
      target.ended = undefined
      ended({ state: exitCode === 0 ? 'ok' : 'failed', exitCode })
    },
    becomeReady() {
      target.isReady = true
      for (const listener of listeners) listener()
    },
  }
  return target
}

function start(texts, targets, options) {
  const run = new Run(stepsOf(...texts), targets, options)
  run.start()
  return Object.assign(run, { states: (target = targets[0]) => run.resultsOn(target).map(({ state }) => state) })
}

test("a step's duration does not follow a clock that is set back", () => {
  const target = fakeTarget()
  const run = start(['a'], [target])
  vi.setSystemTime(Date.now() - 3_600_000)
  onTestFinished(() => vi.useRealTimers())
  target.finish(0)
  expect(run.resultsOn(target)[0].milliseconds).toBeGreaterThanOrEqual(0)
})

test('a step is sent only when the one before has ended', () => {
  const target = fakeTarget()
  const run = start(['a', 'b'], [target])
  expect(run.states()).toEqual(['running', 'queued'])
  target.finish(0)
  expect(run.states()).toEqual(['ok', 'running'])
})

test('a result has the text, the place, the time and the exit code', async () => {
  const target = fakeTarget()
  const run = start(['a'], [target])
  target.finish(0)
  expect(await run.finished).toBe(0)
  expect(run.resultsOn(target)[0]).toMatchObject({
    text: 'a',
    where: { host: null },
    started: expect.any(Number),
    milliseconds: expect.any(Number),
    exitCode: 0,
  })
})

test("a failure skips the rest, and its exit code is the run's", async () => {
  const target = fakeTarget()
  const run = start(['a', 'b'], [target])
  target.finish(3)
  expect(await run.finished).toBe(3)
  expect(run.states()).toEqual(['failed', 'skipped'])
})

test('a run waits for a target that is not ready', () => {
  const target = Object.assign(fakeTarget(), { isReady: false })
  const run = start(['a'], [target])
  expect(run.waitingTargets).toEqual([target])
  target.becomeReady()
  expect(target.sent).toEqual(['a'])
})

test('a target that refuses a step stops the run with its reason', async () => {
  const prepare = () => {
    throw new Failure('its shell has gone', 255)
  }
  const run = start(['a'], [Object.assign(fakeTarget(), { prepare })])
  expect(await run.finished).toBe(255)
  expect(run.stoppedBy).toMatchObject({ reason: 'its shell has gone', step: { text: 'a' } })
})

test('several targets keep in step', () => {
  const [quick, slow] = Array.from({ length: 2 }, () => fakeTarget())
  start(['a', 'b'], [quick, slow])
  quick.finish(0)
  expect(quick.sent).toEqual(['a'])
  slow.finish(0)
  expect(quick.sent).toEqual(['a', 'b'])
})

test('a failure on one target stops all, and the run ends when the others have finished their step', async () => {
  const [bad, good] = Array.from({ length: 2 }, () => fakeTarget())
  const run = start(['a', 'b'], [bad, good])
  bad.finish(2)
  expect(run.states(good)).toEqual(['running', 'skipped'])
  good.finish(0)
  expect(await run.finished).toBe(2)
})

test('with keepGoing only the failed target drops out', async () => {
  const [bad, good] = Array.from({ length: 2 }, () => fakeTarget())
  const run = start(['a', 'b'], [bad, good], { keepGoing: true })
  bad.finish(2)
  good.finish(0)
  good.finish(0)
  expect(await run.finished).toBe(2)
  expect(run.states(good)).toEqual(['ok', 'ok'])
})

test('steps that go together share one result', () => {
  const target = fakeTarget({ stepCount: 2 })
  const run = start(['a', 'b'], [target])
  target.finish(1)
  expect(run.states()).toEqual(['failed', 'failed'])
})

test('stopBefore lets the steps before that one run', async () => {
  const target = fakeTarget()
  const run = start(['a', 'b', 'c'], [target])
  run.stopBefore(2, { exitCode: 1 })
  target.finish(0)
  target.finish(0)
  expect(await run.finished).toBe(1)
  expect(run.states()).toEqual(['ok', 'ok', 'skipped'])
})

test('an abandoned run ends at once, and still gets the result of its running step', async () => {
  const target = fakeTarget()
  const run = start(['a', 'b'], [target])
  run.abandon({ exitCode: 130 })
  expect(await run.finished).toBe(130)
  target.finish(0)
  expect(run.states()).toEqual(['ok', 'skipped'])
})

test('a run that has ended no longer watches its target', async () => {
  const target = fakeTarget()
  const run = start(['a'], [target])
  target.finish(0)
  await run.finished
  expect(target.listeners.size).toBe(0)
})

test('a restored run keeps the time at which it was asked for', () => {
  const run = start(['a'], [fakeTarget()])
  run.askedAt -= 3500
  const restored = new Run(run.steps, [fakeTarget()])
  restored.restore(JSON.parse(JSON.stringify(run.describe())), () => {})
  expect(restored.askedAt).toBeCloseTo(run.askedAt, 0)
})
