import { OutputQueue } from '../../src/terminal/output-queue.ts'
import { Screen } from '../../src/terminal/screen.ts'

/** A screen that is fed as a pty would feed it. */
export function openScreen(size, historySize = 100_000) {
  const screen = new Screen(size, historySize)
  const queue = new OutputQueue(screen, {
    changed() {},
    congested() {},
    failed: (error) => {
      throw error
    },
  })
  const settled = () => new Promise((done) => queue.whenDrained(done))
  return {
    screen,
    settled,
    push: (data) => queue.push(Buffer.from(data)),
    async feed(data) {
      queue.push(Buffer.from(data))
      await settled()
    },
    text(options = {}) {
      const snapshot = screen.snapshot()
      return snapshot.text(-Infinity, snapshot.last, options)
    },
    dispose: () => queue.dispose(),
  }
}

/** Bytes in pieces, cut at these offsets. */
export function cutAt(bytes, offsets) {
  const cuts = [0, ...offsets.map((offset) => offset % (bytes.length + 1)).sort((a, b) => a - b), bytes.length]
  return cuts.slice(1).map((end, at) => bytes.subarray(cuts[at], end))
}
