import { expect, test } from 'vitest'
import { readyPattern, ReadyWatcher } from '../../../../src/notebook/run/background/ready-watcher.ts'

function watch(pattern, chunks) {
  return new Promise((decided) => {
    void feed(new ReadyWatcher(readyPattern(pattern), decided), chunks)
  })
}

async function feed(watcher, chunks) {
  for (const chunk of chunks) {
    watcher.read(Buffer.from(chunk))
    await new Promise((done) => setTimeout(done))
  }
  watcher.end()
}

test.each([
  ['in colours, with CRLF', '^Local: 80$', ['x\r\n\x1b[1mLocal:\x1b[m 80\r\n']],
  [
    'cut inside a character, with no line feed',
    'prêt',
    [
      [0x70, 0x72, 0xc3],
      [0xaa, 0x74],
    ],
  ],
  ['in the middle of a flood', '^up$', [`${'noise\n'.repeat(20_000)}up\n${'noise\n'.repeat(20_000)}`]],
])('the pattern is found %s', async (_how, pattern, chunks) => {
  expect(await watch(pattern, chunks)).toEqual({ kind: 'ready' })
})

test('output that ends without the pattern was never ready', async () => {
  expect(await watch('^up', ['start', 'up\n'])).toEqual({ kind: 'neverReady' })
})

test('a pattern that backtracks without end is given up', async () => {
  expect(await watch('^(a+)+$', [`${'a'.repeat(60)}!`])).toMatchObject({ kind: 'tooSlow' })
})
