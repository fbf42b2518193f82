import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { missing } from '../support/programs.ts'
import { startSshd } from '../support/sshd.ts'
import { LAUNCHER, startWtx } from '../support/wtx.ts'

test.skipIf(missing('sshd', 'ssh'))('the examples of docs/runbooks.md run, with an sshd for its hosts', async () => {
  const page = readFileSync('docs/runbooks.md', 'utf8')
  const runbook = /^````markdown\n([^]*?)^````$/m.exec(page)[1]
  const remote = startWtx()
  const { ssh } = await startSshd(remote)
  const wtx = startWtx({ files: { 'runbooks.md': page, 'release.md': runbook } })
  wtx.write('bin/wtx', `#!/bin/sh\nexec '${process.execPath}' '${LAUNCHER}' "$@"\n`, 0o755)
  const env = { PATH: `${wtx.path('bin')}:${process.env.PATH}`, WTX_SSH: ssh.join(' ') }

  const result = await wtx.runWith({ env }, 'run', 'runbooks.md')
  const tableOnPage = /^HOST[^]*hosts in /m.exec(page)[0]
  expect(result).toMatchObject({ code: 0, stderr: expect.stringContaining(tableOnPage) })
  expect(remote.read('release-demo/token')).toBe('not-a-real-token\n')
  expect(wtx.read('junit.xml')).toContain('failures="0"')
  expect(wtx.read('rollout.md')).toContain('started 1.1 on web3')
  expect(wtx.read('rollout.md') + result.stdout).not.toContain('not-a-real-token')
})
