import fc from 'fast-check'
import { expect, test } from 'vitest'
import { readShebangOptions } from '../../../src/notebook/run/script/shebang-options.ts'

const read = (line) => readShebangOptions({ kind: 'script' }, `${line}\r\nls\r\n`)

test.each([
  ['#!/bin/sh', []],
  ['#!/bin/sh -', []],
  ['#!\t/bin/bash  -e -O extglob --', ['-e', '-O', 'extglob']],
  ['#!/usr/bin/env -S bash --posix -euo pipefail', ['--posix', '-euo', 'pipefail']],
  ['# -e', []],
])('%j has the options %j', (line, options) => {
  expect(read(line)).toEqual({ options })
})

test.each([
  ['#!/bin/bash -ei', '-ei'],
  ['#!/bin/bash -eo', '-eo'],
  ['#!/bin/sh other.sh', 'other.sh'],
  ['#!/usr/bin/env -S -i bash', '-i'],
])('in %j, %s cannot be applied', (line, word) => {
  expect(read(line).unusable).toBe(word)
})

test('options that can be applied are plain words', () => {
  const words = fc.array(fc.oneof(fc.constantFrom('-e', '-o', '--', 'pipefail'), fc.string()))
  fc.assert(
    fc.property(words, (given) => {
      const { options, unusable } = read(`#!/bin/sh ${given.join(' ')}`)
      if (unusable === undefined) expect(options.join('')).toMatch(/^[\w+=,-]*$/)
    }),
  )
})
