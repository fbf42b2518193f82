/** Reads a notebook's text from a file or a web address. Only the renderer's process does this. */
import { isUtf8 } from 'node:buffer'
import { decodeText } from '../../base/encoding.ts'
import { causeOf, Failure } from '../../base/errors.ts'
import { readUserFile } from '../../base/user-file.ts'
import type { DownloadKind, DownloadOptions } from '../download/download.ts'
import { displayNameOf, hasMarkdownName, isAddress, type Loaded } from './source.ts'

export const MAX_NOTEBOOK_MB = 16

const ANY_EXTENSION = /\.\w+$/
const CODE_FENCE = /^(```|~~~)/m
/** The `charset=koi8-r` of a `Content-Type` header. The name is captured. */
const CHARSET_PARAMETER = /charset="?([\w-]+)/i
/**
 * A server that claims one of these encodings is ignored, since wtx detects them from the bytes themselves. Many
 * servers claim Windows-1252 (Latin-1) for every file.
 */
const DETECTED_ENCODING = /^(utf-|windows-1252)/

type LoadOptions = Pick<DownloadOptions, 'env' | 'onProgress'>

function loadFile(path: string): Loaded {
  const file = readUserFile(path, MAX_NOTEBOOK_MB)
  // A file with no extension, such as `README`, is taken for markdown if it has a code fence.
  const markdown = ANY_EXTENSION.test(path) ? hasMarkdownName(path) : CODE_FENCE.test(file.text)
  return { name: path, text: file.text, markdown, file }
}

/** Decodes a text that is not UTF-8 by the code page that its server names. Returns undefined if that does not apply. */
function decodeAsServerSays(body: Buffer, contentType: string): string | undefined {
  const charset = CHARSET_PARAMETER.exec(contentType)?.[1]
  if (charset === undefined || isUtf8(body)) return undefined
  try {
    const decoder = new TextDecoder(charset)
    return DETECTED_ENCODING.test(decoder.encoding) ? undefined : decoder.decode(body)
  } catch {
    // Node does not know this code page.
    return undefined
  }
}

function refuseWebPage({ contentType, pathname }: DownloadKind): void {
  if (contentType.startsWith('text/html') && !hasMarkdownName(pathname)) {
    throw new Failure('it is a web page, not a text file')
  }
}

async function loadAddress(address: string, options: LoadOptions): Promise<Loaded> {
  const name = displayNameOf(address)
  // Node's modules for HTTP and TLS take time to load, and a local file needs none of them.
  const { download } = await import('../download/download.ts')
  const downloading = download(address, { ...options, maxMegabytes: MAX_NOTEBOOK_MB, checkKind: refuseWebPage })
  const { body, pathname, contentType } = await downloading.catch((error: unknown) => {
    throw new Failure(`cannot fetch ${name}: ${causeOf(error)}`)
  })
  const text = decodeAsServerSays(body, contentType) ?? decodeText(body, name).text
  const markdown = hasMarkdownName(pathname) || contentType.includes('markdown') || !ANY_EXTENSION.test(pathname)
  return { name, text, markdown }
}

/** Reads the notebook at a location, which is an absolute path or a web address, as `locationOf` gives it. */
export async function load(location: string, options: LoadOptions): Promise<Loaded> {
  return isAddress(location) ? loadAddress(location, options) : loadFile(location)
}
