import { brotliCompressSync, gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { mayReceiveCredentials } from '../../../src/notebook/download/download.ts'
import { load } from '../../../src/notebook/parse/load.ts'
import { basic, redirectTo, startProxy, startServer } from '../../support/web.ts'

const fetchNotebook = (address, env = {}) => load(address, { env, onProgress() {} })
const encodedAs = (encoding, body) => (response) => response.setHeader('content-encoding', encoding).end(body)

describe('user:password@', () => {
  test('is sent decoded, and is not in the name', async () => {
    const site = await startServer({ '/a.md': 'text' })
    const loaded = await fetchNotebook(`http://ann:p%40ss%@${site.host}/a.md`)
    expect(site.requests).toMatchObject([{ authorization: basic('ann:p@ss%') }])
    expect(loaded.name).toBe(`${site.origin}/a.md`)
  })

  test('follows a redirect on the same host', async () => {
    const site = await startServer({ '/a.md': (response) => redirectTo(`${site.origin}/b.md`)(response), '/b.md': 'b' })
    await fetchNotebook(`http://ann:secret@${site.host}/a.md`)
    expect(site.requests[1]).toMatchObject({ url: '/b.md', authorization: basic('ann:secret') })
  })

  test('does not follow a redirect to another server, and the error says so', async () => {
    const other = await startServer({ '/b.md': (response) => response.writeHead(401).end() })
    const site = await startServer({ '/a.md': redirectTo(`${other.origin}/b.md`) })
    await expect(fetchNotebook(`http://ann:secret@${site.host}/a.md`)).rejects.toThrow(
      `cannot fetch ${site.origin}/a.md: the server answered 401 Unauthorized; ` +
        `the password is for ${site.origin}, so it was not sent to ${other.origin}`,
    )
    expect(other.requests[0]).not.toHaveProperty('authorization')
  })

  test.each([
    ['http://example.com', 'https://example.com', true],
    ['https://example.com', 'http://example.com', false],
    ['http://example.com', 'https://example.com:8443', false],
    ['https://example.com', 'https://docs.example.com', false],
    ['https://github.com', 'https://raw.githubusercontent.com', false],
  ])('for %s may go to %s: %s', (given, url, isAllowed) => {
    expect(mayReceiveCredentials(new URL(url), new URL(given))).toBe(isAllowed)
  })

  test('is not in the error for an invalid address', async () => {
    await expect(fetchNotebook('http://ann:se/cret@127.0.0.1/a.md')).rejects.toThrow(
      /^cannot fetch http:\/\/127.0.0.1\/a.md: it is not a valid address; in a password, write/,
    )
  })
})

describe('a proxy', () => {
  test('is given the whole address, and its own password', async () => {
    const site = await startServer({})
    const proxy = await startProxy({ [`${site.origin}/a.md?x`]: 'proxied' })
    const { text } = await fetchNotebook(`${site.origin}/a.md?x#top`, { http_proxy: `bob:key@${proxy.host}` })
    expect(text).toBe('proxied')
    expect(proxy.requests).toMatchObject([{ host: site.host, 'proxy-authorization': basic('bob:key') }])
  })

  test('is chosen again after a redirect, and its password stays with it', async () => {
    const direct = await startServer({ '/b.md': 'direct' })
    const site = await startServer({})
    const proxy = await startProxy({ [`${site.origin}/a.md`]: redirectTo(`${direct.origin}/b.md`) })
    await fetchNotebook(`${site.origin}/a.md`, { http_proxy: `bob:key@${proxy.host}`, no_proxy: direct.host })
    expect(direct.requests[0]).not.toHaveProperty('proxy-authorization')
  })

  test('that refuses a tunnel is named', async () => {
    const site = await startServer({})
    const proxy = await startProxy({})
    await expect(fetchNotebook(`https://${site.host}/a.md`, { https_proxy: proxy.origin })).rejects.toThrow(
      `the proxy ${proxy.host} answered 403 Forbidden`,
    )
  })

  test.each(['http', 'https'])('for %s that hangs up is named, without its password', async (scheme) => {
    const site = await startServer({})
    const proxy = await startProxy({})
    proxy.server.on('connection', (socket) => socket.destroy())
    const env = { [`${scheme}_proxy`]: `http://bob:key@${proxy.host}` }
    await expect(fetchNotebook(`${scheme}://${site.host}/a.md`, env)).rejects.toThrow(
      `a.md: cannot reach the proxy ${proxy.host}: `,
    )
  })
})

test.each([
  ['gzip', gzipSync],
  ['br', brotliCompressSync],
])('a body in %s is decompressed', async (encoding, compress) => {
  const site = await startServer({ '/a.md': encodedAs(encoding, compress('text')) })
  expect((await fetchNotebook(`${site.origin}/a.md`)).text).toBe('text')
})

function cutOff(response) {
  response.writeHead(200, { 'content-length': 100 }).write('rm -r /tmp/', () => response.destroy())
}

test.each([
  ['the limit is 16 MB', encodedAs('gzip', gzipSync(Buffer.alloc(17 * 2 ** 20, 'a')))],
  ['the connection closed before the whole file had come', cutOff],
  ['the server redirects more than 20 times', redirectTo('/a')],
  ['the server redirects to something that is not a web address', redirectTo('mailto:ann')],
  ['it is a web page', (response) => response.setHeader('content-type', 'text/html').end('<p>')],
  ['/a:1: this line is not UTF-8', Buffer.from('caf\xe9 th\xc3\xa9', 'latin1')],
])('a download is refused with "%s"', async (message, route) => {
  const site = await startServer({ '/a': route })
  await expect(fetchNotebook(`${site.origin}/a`)).rejects.toThrow(message)
})
