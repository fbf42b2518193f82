/** Getting a notebook's text, from a file, a folder or an address. */
import { isUtf8 } from 'node:buffer'
import { existsSync, readdirSync, statSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { causeOf, Failure } from '../../base/errors.ts'
import { decodeText } from '../../base/encoding.ts'
import { readUserFile, type UserFile } from '../../base/user-file.ts'
import type { Source } from './model.ts'

const MEGABYTES = 16
const DOWNLOAD_SECONDS = 20

export interface Loaded extends Source {
  /** Absent for an address. */
  readonly file?: UserFile
}

export const isAddress = (name: string): boolean => /^https?:\/\//i.test(name)

const isMarkdown = (name: string): boolean => /\.(md|markdown|mdown|mkdn?|mdx|[rq]md)$/i.test(name)

/** Absolute, and for a folder its README. */
export function locate(name: string, cwd: string | undefined): string {
  if (isAddress(name)) return name
  if (cwd === undefined && !name.startsWith('/'))
    throw new Failure('the current directory no longer exists, or its name is not UTF-8')
  const path = resolve(cwd ?? '/', name)
  if (name.includes('\ufffd') && !existsSync(path)) throw new Failure(`cannot read ${path}: its name is not UTF-8`)
  let names: string[]
  try {
    names = readdirSync(path).filter((each) => /^readme(\.\w+)?$/i.test(each))
  } catch {
    return path
  }
  const readme = names.find(isMarkdown) ?? names[0]
  if (!readme) throw new Failure(`${path} is a folder with no README`)
  return join(path, readme)
}

function loadFile(path: string): Loaded {
  const file = readUserFile(path, MEGABYTES)
  const unnamedMarkdown = !/\.\w+$/.test(path) && /^(```|~~~)/m.test(file.text)
  return { name: path, text: file.text, markdown: isMarkdown(path) || unnamedMarkdown, file }
}

/** GitHub's pages for a file, a folder or a repository stand for the file itself, or the README. */
export function rawAddress(address: string): string {
  const [, repository, kind, rest] =
    /^https?:\/\/(?:www\.)?github\.com\/([^/]+\/[^/?#]+?)(?:\.git)?(?:\/(blob|tree|raw)\/([^?#]+?))?\/?(?:[?#].*)?$/i.exec(
      address,
    ) ?? []
  if (!repository) return address
  return `https://raw.githubusercontent.com/${repository}/${rest ?? 'HEAD'}${kind === 'blob' || kind === 'raw' ? '' : '/README.md'}`
}

/** A server may name the code page of a text that is not UTF-8. Many name Latin-1 without knowing. */
function inNamedCodePage(body: Buffer, contentType: string): string | undefined {
  const charset = /charset="?([\w-]+)/i.exec(contentType)?.[1] ?? 'utf-8'
  try {
    const decoder = new TextDecoder(charset)
    return /^(utf-|windows-1252)/.test(decoder.encoding) || isUtf8(body) ? undefined : decoder.decode(body)
  } catch {
    return undefined
  }
}

export async function load(
  location: string,
  progress?: (bytes: number, total?: number) => void,
  cancel?: AbortSignal,
): Promise<Loaded> {
  if (!isAddress(location)) return loadFile(location)
  const timeout = AbortSignal.timeout(DOWNLOAD_SECONDS * 1000)
  const tooLarge = new Error(`it is too large: the limit is ${MEGABYTES} MB`)
  const stop = new AbortController()
  try {
    const response = await fetch(rawAddress(location), {
      signal: AbortSignal.any([timeout, stop.signal, ...(cancel ? [cancel] : [])]),
    })
    if (!response.ok) throw new Error(`the server answered ${response.status} ${response.statusText}`)
    const total = Number(response.headers.get('content-length')) || undefined
    const type = response.headers.get('content-type') ?? ''
    const { pathname } = new URL(response.url)
    if (type.startsWith('text/html') && !isMarkdown(pathname)) throw new Error('it is a web page, not a text file')
    const chunks: Uint8Array[] = []
    let bytes = 0
    if (total && total > MEGABYTES * 2 ** 20) throw tooLarge
    for await (const chunk of response.body ?? []) {
      if ((bytes += chunk.length) > MEGABYTES * 2 ** 20) throw tooLarge
      chunks.push(chunk)
      progress?.(bytes, total)
    }
    const body = Buffer.concat(chunks)
    const text = inNamedCodePage(body, type) ?? decodeText(body, 'it').text
    return {
      name: location,
      text,
      markdown: isMarkdown(pathname) || type.includes('markdown') || !/\.\w+$/.test(pathname),
    }
  } catch (error) {
    const cause = timeout.aborted
      ? `it took more than ${DOWNLOAD_SECONDS} seconds`
      : causeOf((error as Error).cause ?? error)
    throw new Failure(`cannot fetch ${location}: ${cause}`)
  } finally {
    stop.abort()
  }
}

const SKIPPED_FOLDERS = /^(\.|node_modules$|vendor$|target$|dist$)/
const MOST_FOLDERS = 60

/** Notebooks in a directory, two levels below it, and the READMEs above it, nearest first. */
export function nearbyNotebooks(directory: string): string[] {
  const namesIn = (folder: string): { name: string; isDirectory(): boolean }[] => {
    try {
      // A folder with a huge number of entries would take too long to list.
      return statSync(folder).size > 2 ** 19 ? [] : readdirSync(folder, { withFileTypes: true })
    } catch {
      return []
    }
  }
  const found: string[] = []
  const folders = [{ path: directory, depth: 0 }]
  for (const { path, depth } of folders) {
    for (const entry of namesIn(path).sort(
      (a, b) => Number(/^readme/i.test(b.name)) - Number(/^readme/i.test(a.name)),
    )) {
      if (!entry.isDirectory()) {
        if (isMarkdown(entry.name) || (depth === 0 && /\.txt$|^readme$/i.test(entry.name)))
          found.push(join(path, entry.name))
      } else if (depth < 2 && folders.length < MOST_FOLDERS && !SKIPPED_FOLDERS.test(entry.name))
        folders.push({ path: join(path, entry.name), depth: depth + 1 })
    }
  }
  for (let above = directory; above !== dirname(above);) {
    above = dirname(above)
    found.push(
      ...namesIn(above)
        .filter(({ name }) => /^readme\.md$/i.test(name))
        .map(({ name }) => join(above, name)),
    )
  }
  return found.slice(0, 1000)
}
