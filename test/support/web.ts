/** Web servers and a proxy on the loopback address. Each records its requests, and ends with the test. */
import { once } from 'node:events'
import http from 'node:http'
import https from 'node:https'
import { connect } from 'node:net'
import { onTestFinished } from 'vitest'

const LOOPBACK = '127.0.0.1'

export const basic = (credentials) => `Basic ${Buffer.from(credentials).toString('base64')}`

export const redirectTo = (location) => (response) => response.writeHead(302, { location }).end()

/** `routes` gives, for each path, a body or a function of the response. With `tls`, a key and certificate, it is HTTPS. */
export async function startServer(routes, tls?) {
  const requests = []
  const server = tls ? https.createServer(tls) : http.createServer()
  server.on('request', ({ url, headers }, response) => {
    requests.push({ url, ...headers })
    const route = routes[url]
    if (typeof route === 'function') route(response)
    else if (route === undefined) response.writeHead(404).end()
    else response.end(route)
  })
  onTestFinished(() => server.close().closeAllConnections())
  await once(server.listen(0, LOOPBACK), 'listening')
  const { port } = server.address()
  const host = `${LOOPBACK}:${port}`
  return { server, requests, port, host, origin: `${tls ? 'https' : 'http'}://${host}` }
}

/** A proxy that answers plain requests from `routes`, by whole address, and opens tunnels to `tunnelPort` alone. */
export async function startProxy(routes, tunnelPort?) {
  const proxy = await startServer(routes)
  proxy.server.on('connect', ({ url, headers }, client) => {
    proxy.requests.push({ url, ...headers })
    client.on('error', () => {})
    if (url !== `${LOOPBACK}:${tunnelPort}`) return client.end('HTTP/1.1 403 Forbidden\r\n\r\n')
    const server = connect(tunnelPort, LOOPBACK).on('error', () => {})
    client.write('HTTP/1.1 200 OK\r\n\r\n')
    client.pipe(server).pipe(client)
  })
  return proxy
}
