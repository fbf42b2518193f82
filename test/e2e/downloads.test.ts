import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { fence } from '../support/notebook.ts'
import { missing } from '../support/programs.ts'
import { basic, startProxy, startServer } from '../support/web.ts'
import { scratch, startWtx } from '../support/wtx.ts'

/** Makes a key and a self-signed certificate for the loopback address. */
function makeCertificate() {
  const folder = scratch()
  const request =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key -out cert -subj /CN=test'
  execFileSync('openssl', [...request.split(' '), '-addext', 'subjectAltName=IP:127.0.0.1'], {
    cwd: folder,
    stdio: 'ignore',
  })
  const certPath = join(folder, 'cert')
  return { key: readFileSync(join(folder, 'key')), cert: readFileSync(certPath), certPath }
}

function textOfFilesUnder(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile())
  return files.map(({ parentPath, name }) => readFileSync(join(parentPath, name), 'utf8')).join('\n')
}

test("the daemon uses the proxy of the caller's environment, not of its own", async () => {
  const site = await startServer({ '/a.md': fence('echo direct') })
  const proxy = await startProxy({ [`${site.origin}/a.md`]: fence('echo proxied') })
  const wtx = startWtx()
  await wtx.ok('new-tab')
  await wtx.runWith({ env: { HTTP_PROXY: proxy.origin } }, '-w', '1', 'open', `${site.origin}/a.md`)
  expect(await wtx.text('1')).toContain('echo proxied')
})

test.skipIf(missing('openssl'))('HTTPS goes through a tunnel that hides the password, and is verified', async () => {
  const certificate = makeCertificate()
  const site = await startServer({ '/a.md': fence('echo tunnelled') }, certificate)
  const proxy = await startProxy({}, site.port)
  const wtx = startWtx({ env: { https_proxy: `http://bob:key@${proxy.host}` } })
  const address = `https://ann:secret@${site.host}/a.md`
  expect((await wtx.run('blocks', address)).stderr).toMatch(/cannot fetch .*self.signed certificate/)

  const trusting = await wtx.runWith({ env: { NODE_EXTRA_CA_CERTS: certificate.certPath } }, 'blocks', address)
  expect(trusting.stdout).toContain('echo-tunnelled')
  expect(site.requests).toMatchObject([{ authorization: basic('ann:secret') }])
  expect(site.requests[0]).not.toHaveProperty('proxy-authorization')
  expect(proxy.requests[1]).toMatchObject({ url: site.host, 'proxy-authorization': basic('bob:key') })
  expect(proxy.requests[1]).not.toHaveProperty('authorization')
})

test('a password is not in the question, the listings or the saved session', async () => {
  const site = await startServer({ '/a.md': fence('echo ran') })
  const wtx = startWtx()
  await wtx.ok('--size', '200,30', 'open', `http://ann:secret@${site.host}/a.md`)
  await wtx.ok('send-keys', 'Enter', ';', 'wait', '--text', 'comes from')
  const shown = [await wtx.text('1'), await wtx.ok('list-panes', '--json'), await wtx.ok('list-tabs', '--json')]
  await wtx.killDaemon('SIGTERM')
  const saved = textOfFilesUnder(wtx.path('.local/state'))

  expect(saved).toContain(`${site.origin}/a.md`)
  expect([...shown, saved].join('\n')).not.toMatch(/ann:|secret/)
})

test('a password is not in an error, or in the report of a slow download', async () => {
  const site = await startServer({ '/a.md': fence('echo ran'), '/slow.md': (response) => response.write('a') })
  const base = `http://ann:secret@${site.host}`
  const wtx = startWtx()
  const failingLines = [
    ['open', `${base}/gone.md`],
    ['blocks', `${base}/gone.md`],
    ['run', `${base}/a.md`],
    ['open', `ftp://ann:secret@${site.host}/a.md`],
    [`${base}/a.md`],
  ]
  for (const line of failingLines) {
    const { stderr } = await wtx.run(...line)
    expect(stderr).toContain(`://${site.host}/`)
    expect(stderr).not.toContain('secret')
  }
  await wtx.client(['open', `${base}/slow.md`]).shows(`Fetching ${site.origin}/slow.md`)
})

test('a relative link keeps the password, and a link to another server does not', async () => {
  const other = await startServer({ '/c.md': 'third page' })
  const site = await startServer({ '/a.md': '[next](b.md)', '/b.md': `[onward](//${other.host}/c.md)` })
  const wtx = startWtx()
  await wtx.ok('open', `http://ann:secret@${site.host}/a.md`)
  await wtx.ok('send-keys', 'f', ';', 'wait', '--text', 'onward', ';', 'send-keys', 'f', ';', 'wait', '--text', 'third')
  expect(site.requests[1]).toMatchObject({ url: '/b.md', authorization: basic('ann:secret') })
  expect(other.requests[0]).not.toHaveProperty('authorization')
})
