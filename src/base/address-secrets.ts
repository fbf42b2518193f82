/** The secrets in a notebook's address, such as the token of `https://example.com/a.md?token=abc`. */
import { unescape } from 'node:querystring'
import { isSecretName } from './secret-names.ts'

const ADDRESS = /^https?:\/\//i
/** Signed addresses use these names, as in `sig`, `X-Amz-Signature` and `X-Goog-Credential`. */
const SIGNING_PARAMETER = /(^|[-_])(sig|signature|credential|key|auth|jwt)$/i

const isSecretParameter = (name: string): boolean => isSecretName(name) || SIGNING_PARAMETER.test(name)

const parseAddress = (location: string): URL | undefined =>
  ADDRESS.test(location) && URL.canParse(location) ? new URL(location) : undefined

/** An address's password, and its secret parameters' values, each decoded and as written. A file's path has none. */
export function secretsInAddress(location: string): string[] {
  const url = parseAddress(location)
  if (!url) return []
  const secrets = url.password ? [url.password, unescape(url.password)] : []
  for (const parameter of url.search.slice(1).split('&')) {
    const [name = '', value = ''] = [...new URLSearchParams(parameter)][0] ?? []
    if (value !== '' && isSecretParameter(name)) secrets.push(value, parameter.slice(parameter.indexOf('=') + 1))
  }
  return secrets
}

/** An address without its secrets. A path, or an address that has none, is returned as it is. */
export function withoutSecrets(location: string): string {
  if (secretsInAddress(location).length === 0) return location
  const url = new URL(location)
  url.password = ''
  for (const name of [...url.searchParams.keys()].filter(isSecretParameter)) url.searchParams.delete(name)
  return url.href
}
