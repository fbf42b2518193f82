import { watch } from 'node:fs'
import { expect, test, vi } from 'vitest'
import { watchPaths } from '../../src/base/watch.ts'

vi.mock('node:fs', () => ({ realpathSync: (path) => path, watch: vi.fn(() => ({ on() {}, close() {} })) }))
vi.mock('../../src/base/hanging-paths.ts', () => ({ isHanging: (path) => path.startsWith('/hanging/') }))

test('neither a file nor a folder on a hanging mount is watched', () => {
  const stop = watchPaths({ files: ['/hanging/a', '/fine/a'], folders: ['/hanging/b', '/fine/b'] }, () => {})
  stop()
  expect(watch.mock.calls.map(([folder]) => folder)).toEqual(['/fine', '/fine/b'])
})
