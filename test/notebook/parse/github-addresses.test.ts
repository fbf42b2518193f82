import { expect, test } from 'vitest'
import { rawAddress } from '../../../src/notebook/download/github.ts'

test.each([
  ['https://github.com/o/r', 'https://raw.githubusercontent.com/o/r/HEAD/README.md'],
  ['https://github.com/o/r/blob/main/docs/a.md#x', 'https://raw.githubusercontent.com/o/r/main/docs/a.md'],
  ['https://github.com/o/r/tree/v1/docs', 'https://raw.githubusercontent.com/o/r/v1/docs/README.md'],
  ['https://example.com/github.com/o/r', 'https://example.com/github.com/o/r'],
])('%s stands for %s', (address, raw) => {
  expect(rawAddress(address)).toBe(raw)
})
