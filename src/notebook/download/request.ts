/** Sends one GET request, directly or through a proxy. The `fetch` of Node 20 cannot use a proxy. */
import { once } from 'node:events'
import http, { type IncomingMessage, type OutgoingHttpHeaders, type RequestOptions } from 'node:http'
import https from 'node:https'
import { isIP, type Socket } from 'node:net'
import { unescape } from 'node:querystring'
import tls from 'node:tls'
import { causeOf, Failure } from '../../base/errors.ts'
import { hostOf, portOf } from './proxy.ts'

const STATUS_OK = 200
const STATUS_PROXY_NEEDS_PASSWORD = 407

export interface GetRequest {
  readonly url: URL
  readonly headers: OutgoingHttpHeaders
  readonly proxy: URL | undefined
  /** Aborting it closes the connection. */
  readonly signal: AbortSignal
}

/** The value of an `Authorization` header for the `user:password@` of an address, if it has one. */
export function basicAuthorization({ username, password }: URL): string | undefined {
  if (!username && !password) return undefined
  const credentials = `${unescape(username)}:${unescape(password)}`
  return `Basic ${Buffer.from(credentials).toString('base64')}`
}

/** A response's status as a message shows it: `404 Not Found`. */
export const statusOf = ({ statusCode, statusMessage }: IncomingMessage): string => `${statusCode} ${statusMessage}`

/** The server's name for the TLS handshake (SNI). It is empty for an IP address, which TLS does not allow there. */
const serverNameOf = (url: URL): string => (isIP(hostOf(url)) ? '' : hostOf(url))

/** Sends a request on a new connection to `server`. */
function send(server: URL, options: RequestOptions): http.ClientRequest {
  const { request } = server.protocol === 'https:' ? https : http
  const connection = { host: hostOf(server), port: portOf(server), servername: serverNameOf(server), agent: false }
  return request({ ...connection, ...options }).end()
}

async function responseTo(request: http.ClientRequest): Promise<IncomingMessage> {
  // An error after the response has begun is reported by the response too, so the request's copy is dropped.
  request.on('error', () => {})
  const [response] = (await once(request, 'response')) as [IncomingMessage]
  return response
}

function proxyHeaders(proxy: URL): OutgoingHttpHeaders {
  const authorization = basicAuthorization(proxy)
  return authorization ? { 'proxy-authorization': authorization } : {}
}

function proxyUnreachable(proxy: URL, error: unknown): never {
  throw new Failure(`cannot reach the proxy ${proxy.host}: ${causeOf(error)}`)
}

function proxyRefusal(proxy: URL, response: IncomingMessage): Failure {
  return new Failure(`the proxy ${proxy.host} answered ${statusOf(response)}`)
}

/** For plain HTTP, the proxy is given the whole address, and fetches it itself. */
async function getFromProxy({ url, headers, signal }: GetRequest, proxy: URL): Promise<IncomingMessage> {
  const request = send(proxy, {
    path: url.origin + url.pathname + url.search,
    headers: { ...headers, ...proxyHeaders(proxy), host: url.host },
    signal,
  })
  const response = await responseTo(request).catch((error: unknown) => proxyUnreachable(proxy, error))
  if (response.statusCode === STATUS_PROXY_NEEDS_PASSWORD) throw proxyRefusal(proxy, response)
  return response
}

/** For HTTPS, the proxy only connects wtx to the server, and sees nothing of the request. */
async function openTunnel({ url, signal }: GetRequest, proxy: URL): Promise<Socket> {
  const target = `${url.hostname}:${portOf(url)}`
  const headers = { ...proxyHeaders(proxy), host: target }
  const request = send(proxy, { method: 'CONNECT', path: target, headers, signal })
  const answer = await once(request, 'connect').catch((error: unknown) => proxyUnreachable(proxy, error))
  const [response, socket] = answer as [IncomingMessage, Socket]
  if (response.statusCode === STATUS_OK) return socket
  socket.destroy()
  throw proxyRefusal(proxy, response)
}

/** Resolves when the response's headers have come. It does not follow redirects. */
export async function get(request: GetRequest): Promise<IncomingMessage> {
  const { url, headers, proxy, signal } = request
  const options = { path: url.pathname + url.search, headers: { ...headers, host: url.host }, signal }
  if (!proxy) return responseTo(send(url, options))
  if (url.protocol === 'http:') return getFromProxy(request, proxy)

  const socket = await openTunnel(request, proxy)
  const createConnection = (): Socket => tls.connect({ socket, host: hostOf(url), servername: serverNameOf(url) })
  return responseTo(https.request({ ...options, createConnection }).end())
}
