import { chmodSync, mkdirSync, symlinkSync } from 'node:fs'
import { expect, test } from 'vitest'
import { ensurePrivateFolder, socketPath } from '../../src/protocol/socket-path.ts'
import { scratch } from '../support/wtx.ts'

test('the default socket is the same from every login', () => {
  expect(socketPath({ XDG_RUNTIME_DIR: '/run/user/1', TMPDIR: '/x' })).toBe(socketPath({}))
})

test('a folder that other users can enter is not private', () => {
  const folder = `${scratch()}/open`
  mkdirSync(folder)
  chmodSync(folder, 0o755)
  expect(() => ensurePrivateFolder(folder)).toThrow('is open to other users')
})

test('a link to a private folder is not private', () => {
  const folder = scratch()
  symlinkSync(folder, `${folder}/link`)
  expect(() => ensurePrivateFolder(`${folder}/link`)).toThrow('is a link')
})
