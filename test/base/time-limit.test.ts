import { expect, test } from 'vitest'
import { withTimeLimit } from '../../src/base/time-limit.ts'

test('a time limit stops endless work', () => {
  const backtrackForEver = () => /(a+)+b/.test('a'.repeat(99))
  expect(() => withTimeLimit(20, 'too slow', backtrackForEver)).toThrow('too slow')
})

test('a time limit lets work try again if the machine kept it from running', () => {
  let isFirstTry = true
  const stallOnce = () => {
    if (!isFirstTry) return 'done'
    isFirstTry = false
    // This blocks without using the processor, as a process does that is not scheduled.
    return Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)
  }
  expect(withTimeLimit(200, 'too slow', stallOnce)).toBe('done')
})
