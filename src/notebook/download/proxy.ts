/** Chooses the proxy for an address from `http_proxy`, `https_proxy` and `no_proxy`, by the rules that curl follows. */
import { BlockList, isIP } from 'node:net'
import { Failure } from '../../base/errors.ts'
import type { Environment } from '../../base/xdg.ts'

const HTTP_PORT = 80
const HTTPS_PORT = 443

/** An entry of `no_proxy` that names a port, such as `example.com:8080` or `[::1]:8080`. */
const HOST_AND_PORT = /^(?<host>\[.*\]|[^:]*):(?<port>\d+)$/
/** An entry of `no_proxy` that names a network, such as `10.0.0.0/8`. */
const NETWORK = /^(?<address>[^/]+)\/(?<prefixBits>\d+)$/
/** The `.` or `*.` that may stand before a domain. It makes no difference. */
const DOMAIN_PREFIX = /^\*?\./

/** An IPv6 address stands in brackets in a web address, and without them everywhere else. */
const withoutBrackets = (host: string): string => host.replace(/^\[(.*)\]$/, '$1')

/** The server's name or IP address, in the form that a connection needs. */
export const hostOf = (url: URL): string => withoutBrackets(url.hostname)

export function portOf(url: URL): number {
  if (url.port) return Number(url.port)
  return url.protocol === 'https:' ? HTTPS_PORT : HTTP_PORT
}

/** Reads a variable that may be in either case. The lower-case one wins, even if it is empty. */
function readVariable(env: Environment, lowerCaseName: string): { name: string; value: string } {
  const name = lowerCaseName in env ? lowerCaseName : lowerCaseName.toUpperCase()
  return { name, value: env[name]?.trim() ?? '' }
}

function isInNetwork(host: string, networkAddress: string, prefixBits: number): boolean {
  const family = isIP(host) === 6 ? 'ipv6' : 'ipv4'
  const network = new BlockList()
  try {
    network.addSubnet(networkAddress, prefixBits, family)
  } catch {
    // The entry is malformed, or is for the other IP version.
    return false
  }
  return network.check(host, family)
}

function matchesNoProxyEntry(url: URL, entry: string): boolean {
  if (entry === '*') return true
  const host = hostOf(url)
  const network = NETWORK.exec(entry)?.groups
  if (network) return isInNetwork(host, network.address!, Number(network.prefixBits))

  const { host: entryHost = entry, port } = HOST_AND_PORT.exec(entry)?.groups ?? {}
  if (port !== undefined && Number(port) !== portOf(url)) return false
  const domain = withoutBrackets(entryHost).replace(DOMAIN_PREFIX, '')
  return host === domain || (!isIP(host) && host.endsWith(`.${domain}`))
}

/** Returns the proxy to reach an address through, or undefined to reach it directly. */
export function chooseProxy(url: URL, env: Environment): URL | undefined {
  const { name, value } = readVariable(env, url.protocol === 'https:' ? 'https_proxy' : 'http_proxy')
  if (!value) return undefined
  const noProxyEntries =
    readVariable(env, 'no_proxy')
      .value.toLowerCase()
      .match(/[^\s,]+/g) ?? []
  if (noProxyEntries.some((entry) => matchesNoProxyEntry(url, entry))) return undefined

  const address = value.includes('://') ? value : `http://${value}`
  // The message leaves the value out, because it may hold a password.
  if (!/^https?:/i.test(address) || !URL.canParse(address)) {
    throw new Failure(`${name} is not the address of an HTTP proxy, such as http://proxy:3128`)
  }
  return new URL(address)
}
