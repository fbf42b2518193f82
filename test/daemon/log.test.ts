import { readdirSync, readFileSync, statSync } from 'node:fs'
import { expect, test } from 'vitest'
import { Log } from '../../src/daemon/log.ts'
import { scratch } from '../support/wtx.ts'

/** The log's own limit, with room for the one entry that takes a file past it. */
const MAX_FILE_BYTES = 270_000

test('the log says where an error came from, but leaves out its message', () => {
  const file = `${scratch()}/log`
  new Log(file).fault('an action', new TypeError('typed\nhunter2'))
  const text = readFileSync(file, 'utf8')
  expect(text).toMatch(/TypeError +in an action\n +at .*log\.test\.ts/)
  expect(text).not.toContain('hunter2')
})

test('the log keeps to two files of bounded size', () => {
  const folder = scratch()
  const log = new Log(`${folder}/log`)
  for (let count = 0; count < 2000; count++) log.fault('an action', new TypeError('again'))
  expect(readdirSync(folder)).toEqual(['log', 'log.1'])
  for (const name of readdirSync(folder)) expect(statSync(`${folder}/${name}`).size).toBeLessThan(MAX_FILE_BYTES)
})
