import { expect, test } from 'vitest'
import { chooseProxy } from '../../../src/notebook/download/proxy.ts'

const proxyHost = (address, env) => chooseProxy(new URL(address), env)?.host

test.each([
  ['http://example.com', { http_proxy: 'http://p:1' }, 'p:1'],
  ['http://example.com', { HTTP_PROXY: 'p:1' }, 'p:1'],
  ['https://example.com', { HTTPS_PROXY: 'http://p:1' }, 'p:1'],
  ['https://example.com', { https_proxy: 'lower:1', HTTPS_PROXY: 'upper:1' }, 'lower:1'],
  ['https://example.com', { https_proxy: '', HTTPS_PROXY: 'upper:1' }, undefined],
  ['https://example.com', { http_proxy: 'p:1' }, undefined],
  ['http://example.com', { http_proxy: 'p:1', NO_PROXY: 'example.com' }, undefined],
])('%s with %j goes through %s', (address, env, host) => {
  expect(proxyHost(address, env)).toBe(host)
})

test.each([
  ['*', 'http://example.com'],
  ['a.test, Example.COM', 'http://example.com'],
  ['example.com', 'http://docs.example.com'],
  ['.example.com', 'http://example.com'],
  ['*.example.com', 'http://docs.example.com'],
  ['example.com:80', 'http://example.com'],
  ['192.0.2.0/24', 'http://192.0.2.7'],
  ['::1', 'http://[::1]:8080'],
  ['[::1]:8080', 'http://[::1]:8080'],
  ['2001:db8::/32', 'http://[2001:db8::1]'],
])('no_proxy=%s covers %s', (no_proxy, address) => {
  expect(proxyHost(address, { http_proxy: 'p:1', no_proxy })).toBeUndefined()
})

test.each([
  ['example.com', 'http://notexample.com'],
  ['example.com:8080', 'http://example.com'],
  ['2.7', 'http://192.0.2.7'],
  ['192.0.2.0/24', 'http://192.0.3.7'],
  ['192.0.2.0/24', 'http://example.com'],
  ['192.0.2.0/99,,', 'http://192.0.2.7'],
])('no_proxy=%s does not cover %s', (no_proxy, address) => {
  expect(proxyHost(address, { http_proxy: 'p:1', no_proxy })).toBe('p:1')
})

test.each(['socks5://ann:secret@p:1', 'http://ann:se/cret@p'])('the proxy %s is refused, and not quoted', (value) => {
  expect(() => proxyHost('http://example.com', { HTTP_PROXY: value })).toThrow(
    /^HTTP_PROXY is not the address of an HTTP proxy, such as http:\/\/proxy:3128$/,
  )
})
