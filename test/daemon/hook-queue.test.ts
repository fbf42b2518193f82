import { afterEach, expect, test, vi } from 'vitest'
import { HookQueue, MAX_RUNS_WITHOUT_REST } from '../../src/daemon/events/hook-queue.ts'

afterEach(() => vi.useRealTimers())

function startQueue() {
  vi.useFakeTimers()
  return new HookQueue(() => {})
}

test('a hook that keeps setting itself off is stopped, and works again after a rest', async () => {
  const queue = startQueue()
  const answers = []
  const loop = async () => void answers.push(queue.add(loop))
  queue.add(loop)
  await vi.runAllTimersAsync()
  expect(answers).toEqual([...Array(MAX_RUNS_WITHOUT_REST - 1).fill('queued'), 'firstRefused'])

  await vi.advanceTimersByTimeAsync(1000)
  expect(queue.add(async () => {})).toBe('queued')
})

test('a run that never ends holds up the next one for ten seconds', async () => {
  const queue = startQueue()
  const next = vi.fn(async () => {})
  queue.add(() => new Promise(() => {}))
  queue.add(next)
  await vi.advanceTimersByTimeAsync(9000)
  expect(next).not.toHaveBeenCalled()
  await vi.advanceTimersByTimeAsync(2000)
  expect(next).toHaveBeenCalledOnce()
})
