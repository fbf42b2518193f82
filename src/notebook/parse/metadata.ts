/**
 * Reads front matter and the attributes of fences, and makes names for blocks. It follows the conventions of Runme,
 * another tool that runs markdown, so that files written for it work here. Whatever is malformed counts as absent.
 */
import { isObject } from '../../base/is-object.ts'
import { loadToml, loadYaml } from './libraries.ts'

export type Attributes = Readonly<Record<string, string | undefined>>

export const NO_ATTRIBUTES: Attributes = {}

export interface FrontMatter {
  readonly lineCount: number
  readonly values: Attributes
}

/** Returns the members of the object that `parse` gives, as text, without nested ones. A failure gives nothing. */
function tryParsing(parse: () => unknown): Attributes | undefined {
  try {
    const value = parse()
    if (!isObject(value)) return undefined
    const plainEntries = Object.entries(value).filter(([, item]) => typeof item !== 'object')
    return Object.fromEntries(plainEntries.map(([key, item]) => [key, String(item)]))
  } catch {
    return undefined
  }
}

const MAX_FRONT_MATTER_LINES = 1000
const HAS_FENCE = /^\s*(```|~~~)/m
/** The only keys that wtx reads. Front matter without them is not worth loading a parser for. */
const HAS_KEY_OF_INTEREST = /cwd|shell/

/** Reads a JSON object at the top of a file. It ends on its first line, or else at the first line that is only `}`. */
function readJsonFrontMatter(lines: readonly string[]): FrontMatter | undefined {
  const isOneLine = lines[0]!.trimEnd().endsWith('}')
  const last = isOneLine ? 0 : lines.findIndex((line) => line.trimEnd() === '}')
  const values = tryParsing(() => JSON.parse(lines.slice(0, last + 1).join('\n')))
  return values && { lineCount: last + 1, values }
}

/** YAML stands between lines of `---`, and TOML between lines of `+++`. */
function readFencedFrontMatter(lines: readonly string[], fence: string): FrontMatter | undefined {
  const isYaml = fence === '---'
  const last = lines.findIndex((line, index) => index > 0 && (line.trimEnd() === fence || (isYaml && line === '...')))
  if (last < 0) return undefined
  const body = lines.slice(1, last).join('\n')
  // `---` is also markdown's horizontal rule. Text between two of them is no front matter if it has code, or has no
  // key.
  if (HAS_FENCE.test(body) || (last > 1 && !/[:=]/.test(body))) return undefined
  const parse = (): unknown => (isYaml ? loadYaml().parse(body, { logLevel: 'error' }) : loadToml().parse(body))
  const values = HAS_KEY_OF_INTEREST.test(body) ? tryParsing(parse) : undefined
  return { lineCount: last + 1, values: values ?? NO_ATTRIBUTES }
}

/** Reads the settings at the top of a file, in YAML, TOML or JSON. Returns nothing if the file has none. */
export function readFrontMatter(lines: readonly string[]): FrontMatter | undefined {
  const opening = lines[0]?.trimEnd() ?? ''
  const head = lines.slice(0, MAX_FRONT_MATTER_LINES)
  if (/^\{\s*("|$)/.test(opening)) return readJsonFrontMatter(head)
  return opening === '---' || opening === '+++' ? readFencedFrontMatter(head, opening) : undefined
}

const MAX_ATTRIBUTES_LENGTH = 4096
/** `name=`, `name:` or the `name":` of JSON. The name is captured. */
const KEY = String.raw`(?<![\w.-])([\w.-]+)(?:=|["']?\s*:\s*)`
/** `"a b"`, `'a b'` or `word`, each in a group of its own. */
const VALUE = String.raw`"([^"]*)"|'([^']*)'|([^\s}]*)`
/**
 * A key and its value. It also finds the pairs in JSON that has a syntax error, so that a typing mistake does not lose
 * an `excludeFromRunAll`.
 */
const PAIR = new RegExp(`${KEY}(?:${VALUE})`, 'g')

/** Reads pairs such as `name=build title="Build it"`. */
export function readPairs(text: string): Attributes {
  const pairs = text.slice(0, MAX_ATTRIBUTES_LENGTH).matchAll(PAIR)
  return Object.fromEntries(
    Array.from(pairs, ([, key, doubleQuoted, singleQuoted, bare]) => [
      key,
      doubleQuoted ?? singleQuoted ?? bare!.replace(/,$/, ''),
    ]),
  )
}

/** Reads what follows a fence's backticks, such as `sh {"name": "build"}` or `{.sh}`. `label` is `sh` for both. */
export function readFenceInfo(info: string): { label: string; attributes: Attributes } {
  const firstWord = /^\{?\.?([^\s{},]*)/.exec(info.trim())![1]!
  // A first word with a quote or an `=` is an attribute, so the block has no label.
  const label = /["=]/.test(firstWord) ? '' : firstWord.toLowerCase()
  const braced = /\{.*\}/s.exec(info)?.[0]
  if (!braced) return { label, attributes: NO_ATTRIBUTES }
  return { label, attributes: tryParsing(() => JSON.parse(braced)) ?? readPairs(braced) }
}

export const isTrue = (value: string | undefined): boolean => /^(true|t|1)$/i.test(value ?? '')

/** Runme makes a name from this many bytes of a block's first command. */
const NAME_SOURCE_BYTES = 32
const WORDS_IN_NAME = 2

/** The name of a block that the file gives none: `npm run build` gives `npm-run`. */
export function generatedName(lines: readonly string[]): string {
  const withoutPrompt = (line: string): string => line.trim().replace(/^(\$|>>>) /, '')
  const firstCommand = withoutPrompt(lines.find((line) => /^[^#]/.test(withoutPrompt(line))) ?? '')
  const start = firstCommand.slice(0, NAME_SOURCE_BYTES).split(/[#=]/)[0]!
  const words = Buffer.from(start).toString('utf8', 0, NAME_SOURCE_BYTES).trim().toLowerCase().split(/\s+/)
  return words
    .slice(0, WORDS_IN_NAME)
    .map((word) => word.replace(/[^a-z0-9]/g, ''))
    .filter(Boolean)
    .join('-')
}
