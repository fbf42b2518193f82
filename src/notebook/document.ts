/** From a file's text to its headings, blocks and commands. It runs nothing. */
import { basename } from 'node:path'
import { decodeHTML } from 'entities'
import type { Token } from 'marked'
import { causeOf, Failure } from '../text/errors.ts'
import { languageOf, type Language } from './languages.ts'
import { generatedName, isTrue, readFenceInfo, readFrontMatter, type Attributes } from './metadata.ts'
import type { CodeBlock, Document, Heading, NotebookCommand, Source } from './model.ts'
import { partsOf, type Part } from './outline.ts'
import { examine } from './shell-syntax.ts'
import { splitFish, splitPosix, splitSession, wholeBlock, type Piece } from './split.ts'

export interface Parsed {
  readonly document: Document
  readonly parts: readonly Part[]
  readonly frontMatterLines: number
}

/** Adds `-2`, `-3` and so on to a name that it has given out before. */
function uniquifier(firstSuffix: number): (name: string) => string {
  const nextSuffix = new Map<string, number>()
  return (name) => {
    let [unique, suffix] = [name, nextSuffix.get(name) ?? firstSuffix]
    while (nextSuffix.has(unique)) unique = `${name}-${suffix++}`
    nextSuffix.set(unique, firstSuffix).set(name, suffix)
    return unique
  }
}

function plainText(tokens: readonly Token[]): string {
  const textOf = (token: Token): string => {
    if ('tokens' in token && token.tokens) return plainText(token.tokens)
    if (token.type === 'html') return ''
    if (token.type === 'codespan') return token.text
    return 'text' in token ? decodeHTML(token.text) : ' '
  }
  return tokens.map(textOf).join('')
}

/** Says how a block runs, and divides it into commands. */
function analyse(
  label: string,
  lines: readonly string[],
  attributes: Attributes,
): { language?: Language; pieces: Piece[]; prompted: boolean } {
  const ignored = attributes.transform !== undefined ? !isTrue(attributes.transform) : isTrue(attributes.ignore)
  const own = attributes.interpreter
  const python = languageOf('python')
  const session = label === '' || languageOf(label) === python ? splitSession(lines, /^\s*>>>(?: |$)/) : undefined
  const labelled = session && !lines.some((line) => line.startsWith('$ ')) ? python : languageOf(label)
  const language: Language | undefined = own ? { syntax: 'script', interpreter: own } : labelled
  // A fence that ended up as an indented block, as in a footnote, is no command.
  if (!language || ignored || (label === '' && /^\s*(```|~~~)/.test(lines[0] ?? '')))
    return { pieces: [], prompted: false }
  if (language.syntax === 'posix') return { language, ...splitPosix(lines) }
  if (language.syntax === 'fish') return { language, pieces: splitFish(lines), prompted: false }
  const nodeSession = language.repl === 'node' && lines[0]?.startsWith('> ') ? splitSession(lines, /^> /) : undefined
  const statements = language === python ? session : nodeSession
  return { language, pieces: statements ?? wholeBlock(lines), prompted: statements !== undefined }
}

function parse({ name, text, markdown }: Source): Parsed {
  const lines = text.split(/\r\n?|\n/)
  if (lines.at(-1) === '') lines.pop()
  const front = markdown ? readFrontMatter(lines) : { lines: 0, values: {} }
  const parts: Part[] = markdown
    ? partsOf(lines, front.lines)
    : [{ token: { type: 'code', raw: '' }, line: 1, containers: [], spaced: false, code: { lines, line: 1 } }]

  const headings: Heading[] = []
  const blocks: CodeBlock[] = []
  const commands: NotebookCommand[] = []
  const [uniqueName, uniqueSlug, uniqueKey] = [uniquifier(2), uniquifier(1), uniquifier(2)]
  const infoOf = ({ token }: Part): ReturnType<typeof readFenceInfo> =>
    readFenceInfo('lang' in token ? (token.lang ?? '') : '')
  const labelsShell = parts.some(
    (part) => part.code && infoOf(part).language && languageOf(infoOf(part).language)?.syntax === 'posix',
  )

  for (const part of parts) {
    const { token, line, code } = part
    if (token.type === 'heading') {
      const title = plainText(token.tokens ?? [])
        .trim()
        .replace(/\s+/g, ' ')
      const slug = uniqueSlug(
        title
          .toLowerCase()
          .replace(/[^\p{L}\p{N}\p{M} _-]/gu, '')
          .replaceAll(' ', '-'),
      )
      headings.push({ title, slug, depth: token.depth as number, line })
    }
    if (!code) continue
    const id = blocks.length + 1
    const { language: label, attributes } = infoOf(part)
    const { language, pieces, prompted } = markdown
      ? analyse(label, code.lines, attributes)
      : {
          language: languageOf('sh'),
          prompted: true,
          pieces: lines.flatMap((text, at) => (text.trim() ? { text: text.trim(), first: at, last: at } : [])),
        }
    blocks.push({
      id,
      line,
      language: label,
      name: uniqueName(attributes.name || (markdown ? generatedName(code.lines) : basename(name)) || `block-${id}`),
      named: !!attributes.name,
      section: headings.at(-1)?.title ?? null,
      runnable: pieces.length > 0,
      inRuns:
        !isTrue(attributes.excludeFromRunAll) &&
        !(labelsShell && label === '' && !prompted && !attributes.name && !attributes.interpreter),
      interpreter: language?.interpreter,
      repl: language?.repl,
      cwd: [front.values.cwd, attributes.cwd].filter((cwd): cwd is string => !!cwd),
    })
    for (const { text, first, last } of pieces) {
      const worthExamining =
        language?.syntax === 'posix' &&
        /[^\w ./:@%,+-]|\b(exit|exec|logout|set|unset|declare|local|let|source)\b|^\. /.test(text)
      const key = uniqueKey(`${text}\n`)
      commands.push({
        text,
        key,
        block: id,
        line: code.line + first,
        lastLine: code.line + last,
        ...(worthExamining ? examine(text) : {}),
      })
    }
  }
  return { document: { headings, blocks, commands, shell: front.values.shell }, parts, frontMatterLines: front.lines }
}

export function parseDocument(source: Source): Parsed {
  try {
    return parse(source)
  } catch (error) {
    throw new Failure(
      `cannot read ${source.name}: ${error instanceof RangeError ? 'it is nested too deeply' : causeOf(error)}`,
    )
  }
}
