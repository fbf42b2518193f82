/** Fetches a file from a web address, within limits of size and time. */
import type { IncomingMessage, OutgoingHttpHeaders } from 'node:http'
import { pipeline, type Readable } from 'node:stream'
import { createBrotliDecompress, createUnzip } from 'node:zlib'
import { withoutCredentials } from '../../base/credentials.ts'
import { Failure } from '../../base/errors.ts'
import { BYTES_PER_MB } from '../../base/units.ts'
import type { Environment } from '../../base/xdg.ts'
import { rawAddress } from './github.ts'
import { chooseProxy } from './proxy.ts'
import { basicAuthorization, get, statusOf } from './request.ts'

const TIME_LIMIT_SECONDS = 20
const MAX_REDIRECTS = 20
const REDIRECT_STATUSES = [301, 302, 303, 307, 308]
/** A server answers with one of these when it wants a password. Some say 404, so as not to admit that a file exists. */
const NO_ACCESS_STATUSES = [401, 403, 404]
const COMMON_HEADERS = { accept: '*/*', 'accept-encoding': 'gzip, br', 'user-agent': 'wtx' }

export interface DownloadOptions {
  /** The variables that name a proxy are read from here. */
  readonly env: Environment
  readonly maxMegabytes: number
  onProgress(receivedBytes: number, totalBytes: number | undefined): void
  /** Called before the body is fetched. It throws a `Failure` to refuse the file. */
  checkKind(kind: DownloadKind): void
}

/** The evidence of what kind of file a download is. */
export interface DownloadKind {
  /** The path of the address that the last redirect led to. */
  readonly pathname: string
  readonly contentType: string
}

/**
 * Whether the password that the user wrote in `userAddress` may be sent to `url`, where a redirect has led. The
 * protocol, host and port must be the same, except that a site may move its visitor from HTTP to HTTPS.
 */
export function mayReceiveCredentials(url: URL, userAddress: URL): boolean {
  const isMoveToHttps = url.protocol === 'https:' && url.host === userAddress.host && userAddress.port === ''
  return url.origin === userAddress.origin || isMoveToHttps
}

function headersFor(url: URL, userAddress: URL): OutgoingHttpHeaders {
  const authorization = mayReceiveCredentials(url, userAddress) ? basicAuthorization(userAddress) : undefined
  return authorization ? { ...COMMON_HEADERS, authorization } : COMMON_HEADERS
}

function serverRefusal(response: IncomingMessage, url: URL, userAddress: URL): Failure {
  const message = `the server answered ${statusOf(response)}`
  const withheldPassword = basicAuthorization(userAddress) !== undefined && !mayReceiveCredentials(url, userAddress)
  if (!withheldPassword || !NO_ACCESS_STATUSES.includes(response.statusCode!)) return new Failure(message)
  return new Failure(`${message}; the password is for ${userAddress.origin}, so it was not sent to ${url.origin}`)
}

function redirectTarget(location: string, from: URL): URL {
  const target = URL.canParse(location, from.href) ? new URL(location, from) : undefined
  if (target?.protocol === 'http:' || target?.protocol === 'https:') return target
  throw new Failure('the server redirects to something that is not a web address')
}

/** Follows redirects to a successful response. The proxy and the password are decided afresh for each address. */
async function findFile(
  address: string,
  env: Environment,
  signal: AbortSignal,
): Promise<{ url: URL; response: IncomingMessage }> {
  const userAddress = new URL(address)
  // `rawAddress` turns GitHub's web page for a file into the address of the file itself.
  let url = new URL(rawAddress(withoutCredentials(address)))
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await get({ url, headers: headersFor(url, userAddress), proxy: chooseProxy(url, env), signal })
    const status = response.statusCode!
    const isSuccess = status >= 200 && status < 300
    if (isSuccess) return { url, response }

    response.destroy()
    const { location } = response.headers
    if (!REDIRECT_STATUSES.includes(status) || location === undefined) throw serverRefusal(response, url, userAddress)
    url = redirectTarget(location, url)
  }
  throw new Failure(`the server redirects more than ${MAX_REDIRECTS} times`)
}

function decompressedBody(response: IncomingMessage): Readable {
  // An error reaches whoever reads the last stream of a pipeline, so its callback has nothing to do.
  const ignoreError = (): void => {}
  switch (response.headers['content-encoding']?.toLowerCase()) {
    case 'gzip':
    case 'x-gzip':
    case 'deflate':
      return pipeline(response, createUnzip(), ignoreError)
    case 'br':
      return pipeline(response, createBrotliDecompress(), ignoreError)
    default:
      return response
  }
}

async function readBody(response: IncomingMessage, options: DownloadOptions): Promise<Buffer> {
  const refuseIfTooLarge = (bytes: number): void => {
    if (bytes <= options.maxMegabytes * BYTES_PER_MB) return
    throw new Failure(`it is too large: the limit is ${options.maxMegabytes} MB`)
  }
  const announcedBytes = Number(response.headers['content-length']) || undefined
  refuseIfTooLarge(announcedBytes ?? 0)

  const body = decompressedBody(response)
  // The announced length of a compressed body says nothing of how much text is to come.
  const totalBytes = body === response ? announcedBytes : undefined
  const chunks: Buffer[] = []
  let receivedBytes = 0
  for await (const chunk of body as AsyncIterable<Buffer>) {
    receivedBytes += chunk.length
    refuseIfTooLarge(receivedBytes)
    chunks.push(chunk)
    options.onProgress(receivedBytes, totalBytes)
  }
  return Buffer.concat(chunks)
}

/** Resolves to the whole file. An error's message gives only the cause, and the caller adds the address. */
export async function download(address: string, options: DownloadOptions): Promise<DownloadKind & { body: Buffer }> {
  if (!URL.canParse(address)) {
    const hint = address.includes('@') ? '; in a password, write / as %2F, ? as %3F and # as %23' : ''
    throw new Failure(`it is not a valid address${hint}`)
  }
  const connections = new AbortController()
  const timer = setTimeout(() => connections.abort(), TIME_LIMIT_SECONDS * 1000)
  try {
    const { url, response } = await findFile(address, options.env, connections.signal)
    const kind = { pathname: url.pathname, contentType: response.headers['content-type'] ?? '' }
    options.checkKind(kind)
    const body = await readBody(response, options)
    // A body with no announced length simply ends when the time is up, and half a file must not pass for the whole.
    connections.signal.throwIfAborted()
    return { ...kind, body }
  } catch (error) {
    if (connections.signal.aborted) throw new Failure(`it took more than ${TIME_LIMIT_SECONDS} seconds`)
    const wasCutOff = (error as NodeJS.ErrnoException).code === 'ECONNRESET'
    throw wasCutOff ? new Failure('the connection closed before the whole file had come') : error
  } finally {
    clearTimeout(timer)
    connections.abort()
  }
}
