import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { createServer } from 'node:net'
import { expect, onTestFinished, test } from 'vitest'
import { startWtx } from '../support/wtx.ts'

test("kill-server leaves another program's socket alone, and says so", async () => {
  const wtx = startWtx()
  const silentServer = createServer((connection) => connection.resume()).listen(wtx.socket)
  onTestFinished(() => void silentServer.close())
  await once(silentServer, 'listening')
  const { code, stderr } = await wtx.run('kill-server')
  expect(code).not.toBe(0)
  expect(stderr).toContain('no wtx daemon is known there')
  expect(existsSync(wtx.socket)).toBe(true)
})
