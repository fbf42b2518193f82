/** Helpers for tests of the emulator, history and flood handling that need no program. */
import { OutputQueue } from '../../src/terminal/output-queue.ts'
import { Screen } from '../../src/terminal/screen.ts'

/** Opens a screen that is fed through an output queue, as a pty's output is. */
export function openScreen(size, historySize = 100_000) {
  const screen = new Screen(size, historySize)
  const queue = new OutputQueue(screen, {
    changed() {},
    congested() {},
    failed(error) {
      throw error
    },
  })
  const push = (output) => queue.push(Buffer.from(output))
  const drained = () => new Promise((resolve) => queue.whenDrained(resolve))
  return {
    screen,
    /** Queues some output, without waiting for it. */
    push,
    /** Waits until all the queued output is on the screen. */
    drained,
    /** Queues some output, and waits until it is on the screen. */
    async feed(output) {
      push(output)
      await drained()
    },
    /** Returns the text of history and the screen. */
    text(options = {}) {
      const snapshot = screen.snapshot()
      return snapshot.text(-Infinity, snapshot.screen.length - 1, options)
    },
    dispose: () => queue.dispose(),
  }
}

/** Cuts bytes at these offsets, as separate reads might. An offset beyond the end wraps round. */
export function cutAt(bytes, offsets) {
  const innerCuts = offsets.map((offset) => offset % (bytes.length + 1)).sort((a, b) => a - b)
  const starts = [0, ...innerCuts]
  return starts.map((start, index) => bytes.subarray(start, starts[index + 1]))
}
