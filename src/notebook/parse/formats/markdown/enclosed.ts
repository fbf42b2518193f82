/** Finds the end of a construct: syntax that a documentation site adds to markdown, such as `<Tabs> … </Tabs>`. */
import { dedent } from '../../lines.ts'
import type { Construct, Role } from './construct.ts'

/**
 * A closing marker is looked for in this many characters. Otherwise each unclosed marker would search the whole file.
 */
export const MAX_CONSTRUCT_LENGTH = 128 * 1024

/** The start of a line that opens or closes a fence. */
const FENCE = /^[ \t]*(`{3,}(?!.*`)|~{3,})/

/** Returns the fence, such as `~~~`, that is open after a line, given the one open before it. `''` stands for none. */
export function fenceAfter(line: string, openFence: string): string {
  const fence = FENCE.exec(line)?.[1]
  if (!fence) return openFence
  if (!openFence) return fence
  // A fence with a label, such as `~~~sh`, never closes a block.
  const hasLabel = /^[ \t]*[`~]+ *\w/.test(line)
  return fence.startsWith(openFence) && !hasLabel ? '' : openFence
}

/** The regular expressions, as text, for a construct's markers. Neither may match past the end of a line. */
export interface Markers {
  readonly opening: string
  readonly closing: string
}

/** Finds the marker that closes a construct whose body starts at `from`. `skipsFences` ignores those in code blocks. */
function findCloser(
  text: string,
  from: number,
  { opening, closing }: Markers,
  { skipsFences }: { skipsFences: boolean },
): { start: number; end: number } | undefined {
  const limit = Math.min(text.length, from + MAX_CONSTRUCT_LENGTH)
  // Many of Hugo's shortcodes have no closing marker. One search of the text finds that out far sooner than the loop.
  if (!new RegExp(closing, 'm').test(text.slice(from, limit))) return undefined
  const pattern = new RegExp(`(${closing})|${opening}`, 'g')
  let depth = 1
  let openFence = ''
  for (let lineStart = from; lineStart < limit;) {
    const lineFeed = text.indexOf('\n', lineStart)
    const line = text.slice(lineStart, lineFeed < 0 ? undefined : lineFeed)
    if (skipsFences) openFence = fenceAfter(line, openFence)
    for (const { 0: marker, 1: closes, index } of openFence ? [] : line.matchAll(pattern)) {
      const isInlineCode = line[index - 1] === '`' && !FENCE.test(line)
      if (!isInlineCode) depth += closes ? -1 : 1
      if (depth === 0) return { start: lineStart + index, end: lineStart + index + marker.length }
    }
    lineStart += line.length + 1
  }
  return undefined
}

/** Reads the construct whose opening marker, `opener`, starts the text. Returns nothing if it is never closed. */
export function enclosed(text: string, opener: string, role: Role, markers: Markers): Construct | undefined {
  // A tab with a `codeLabel` holds code in that language, and not markdown.
  const holdsCode = role.kind === 'code' || (role.kind === 'tab' && role.codeLabel !== undefined)
  const closer = findCloser(text, opener.length, markers, { skipsFences: !holdsCode })
  if (!closer) return undefined
  const [restOfLine, ...later] = text.slice(opener.length, closer.start).split('\n')
  const body = [restOfLine!.trimStart(), ...dedent(later)]
  const restOfCloser = /^[ \t]*\n?/.exec(text.slice(closer.end))![0]
  const construct = { length: closer.end + restOfCloser.length, role, body, bodyOffset: opener.split('\n').length - 1 }
  // The body of a code construct may be a markdown fence, and not bare code. The body is then read as markdown.
  // A `wrapper` is a construct that draws nothing but its body.
  const wrapsFence = holdsCode && FENCE.test(body.find((line) => line.trim()) ?? '')
  if (!wrapsFence) return construct
  return { ...construct, role: role.kind === 'tab' ? { ...role, codeLabel: undefined } : { kind: 'wrapper' } }
}
