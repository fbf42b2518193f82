/** runme's conventions: front matter, fence attributes and generated names. Whatever is malformed counts as absent. */
import { parse as parseToml } from 'smol-toml'
import { parse as parseYaml } from 'yaml'
import { isObject } from '../../base/is-object.ts'

export type Attributes = Readonly<Record<string, string | undefined>>

function attempt(parse: () => unknown): Attributes | undefined {
  try {
    const value = parse()
    return isObject(value)
      ? Object.fromEntries(
          Object.entries(value).flatMap(([key, item]) => (typeof item === 'object' ? [] : [[key, String(item)]])),
        )
      : undefined
  } catch {
    return undefined
  }
}

const LONGEST_FRONT_MATTER = 1000

/** `lines` is how many lines it takes, and 0 if there is none. */
export function readFrontMatter(lines: readonly string[]): { lines: number; values: Attributes } {
  const fence = lines[0]?.trimEnd() ?? ''
  const json = /^\{\s*("|$)/.test(fence)
  const closes = (line: string, at: number): boolean =>
    json
      ? /^\}\s*$/.test(line) || (at === 0 && fence.endsWith('}'))
      : at > 0 && (line.trimEnd() === fence || (fence === '---' && line === '...'))
  const end = json || fence === '---' || fence === '+++' ? lines.slice(0, LONGEST_FRONT_MATTER).findIndex(closes) : -1
  const body = (json ? lines.slice(0, end + 1) : lines.slice(1, end)).join('\n')
  // Two rules with a page between them are no front matter.
  if (end < 0 || /^\s*(```|~~~)/m.test(body) || (end > 1 && !/[:=]/.test(body))) return { lines: 0, values: {} }
  const values = attempt(() =>
    json ? JSON.parse(body) : fence === '+++' ? parseToml(body) : parseYaml(body, { logLevel: 'error' }),
  )
  return { lines: json && !values ? 0 : end + 1, values: values ?? {} }
}

const LONGEST_ATTRIBUTES = 4096
/** `name=value`, and what is left of JSON with a slip in it, so that a slip does not lose an `excludeFromRunAll`. */
const PAIR = /(?<![\w.-])([\w.-]+)(?:=|["']?\s*:\s*)(?:"([^"]*)"|'([^']*)'|([^\s}]*))/g

export function readFenceInfo(info: string): { language: string; attributes: Attributes } {
  const language = /^\{?\.?([^\s{},]*)/.exec(info.trim())![1]!
  const braced = /\{.*\}/s.exec(info)?.[0] ?? ''
  const pairs = (): Attributes =>
    Object.fromEntries(
      Array.from(braced.slice(0, LONGEST_ATTRIBUTES).matchAll(PAIR), ([, key, double, single, bare]) => [
        key,
        double ?? single ?? bare!.replace(/,$/, ''),
      ]),
    )
  return {
    language: /["=]/.test(language) ? '' : language.toLowerCase(),
    attributes: attempt(() => JSON.parse(braced)) ?? pairs(),
  }
}

export const isTrue = (value: string | undefined): boolean => /^(true|t|1)$/i.test(value ?? '')

/** `npm run build` gives `npm-run`. */
export function generatedName(lines: readonly string[]): string {
  const first =
    lines.map((line) => line.trim().replace(/^(\$|>>>) /, '')).find((line) => line && !line.startsWith('#')) ?? ''
  const words = Buffer.from(first.slice(0, 32).split(/[#=]/)[0]!)
    .toString('utf8', 0, 32)
    .trim()
    .toLowerCase()
    .split(/\s+/)
  return words
    .slice(0, 2)
    .map((word) => word.replace(/[^a-z0-9]/g, ''))
    .filter(Boolean)
    .join('-')
}
