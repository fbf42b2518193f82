import { readdirSync, readFileSync, statSync } from 'node:fs'
import { expect, test } from 'vitest'
import { Log } from '../../src/daemon/log.ts'
import { scratch } from '../support/wtx.ts'

test('the log has where an error came from, but not its message, and stays bounded', () => {
  const folder = scratch()
  const log = new Log(`${folder}/log`)
  for (let count = 0; count < 2000; count++) log.fault('an action', new TypeError('typed\nhunter2'))
  const text = readFileSync(`${folder}/log.1`, 'utf8')
  expect(text).toMatch(/TypeError +in an action\n +at .*log\.test\.ts/)
  expect(text).not.toContain('hunter2')
  expect(readdirSync(folder).map((name) => statSync(`${folder}/${name}`).size < 270_000)).toEqual([true, true])
})
