/** From a file's text to its headings, blocks and commands. It runs nothing. */
import { basename } from 'node:path'
import { decodeHTML } from 'entities'
import type { Token } from 'marked'
import { causeOf, Failure } from '../../base/errors.ts'
import { languageOf, type Language } from './languages.ts'
import { generatedName, isTrue, readFenceInfo, readFrontMatter, type Attributes } from './metadata.ts'
import { indexAtLine, type CodeBlock, type Document, type Heading, type NotebookCommand, type Source } from './model.ts'
import { partsOf, type Part } from './outline.ts'
import { examine } from './shell/examine.ts'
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

interface Analysis {
  /** Absent if it is not runnable. */
  readonly language?: Language
  readonly pieces: readonly Piece[]
  /** Its commands stand after prompts. */
  readonly prompted: boolean
}

/** Says how a block runs, and divides it into commands. */
function analyse(label: string, lines: readonly string[], attributes: Attributes): Analysis {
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

/** As GitHub makes a heading's anchor. */
const slugOf = (title: string): string =>
  title
    .toLowerCase()
    .replace(/[^\p{L}\p{N}\p{M} _-]/gu, '')
    .replaceAll(' ', '-')

function headingsOf(parts: readonly Part[]): Heading[] {
  const unique = uniquifier(1)
  return parts.flatMap(({ token, line }) => {
    if (token.type !== 'heading') return []
    const title = plainText(token.tokens ?? [])
      .trim()
      .replace(/\s+/g, ' ')
    return { title, slug: unique(slugOf(title)), depth: token.depth as number, line }
  })
}

/** In a plain text file, each line that is not empty is a command. */
function eachLine(lines: readonly string[]): Analysis {
  const pieces = lines.flatMap((text, at) => (text.trim() ? { text: text.trim(), first: at, last: at } : []))
  return { language: languageOf('sh'), prompted: true, pieces }
}

const infoOf = ({ token }: Part): ReturnType<typeof readFenceInfo> =>
  readFenceInfo('lang' in token ? (token.lang ?? '') : '')

function isLabelledShell(part: Part): boolean {
  const { language } = infoOf(part)
  return language !== '' && languageOf(language)?.syntax === 'posix'
}

/** In a here-document `<host>` could be markup, unless another command has it as a placeholder. */
function withSharedPlaceholders(commands: readonly NotebookCommand[]): NotebookCommand[] {
  const known = new Set(commands.flatMap(({ placeholders = [] }) => placeholders.map(({ name }) => name)))
  return commands.map((command) =>
    known.size > 0 && command.posixOnly && command.text.includes('<<')
      ? { ...command, ...examine(command.text, known) }
      : command,
  )
}

function parse({ name, text, markdown }: Source): Parsed {
  const lines = text.split(/\r\n?|\n/)
  if (lines.at(-1) === '') lines.pop()
  const front = markdown ? readFrontMatter(lines) : { lines: 0, values: {} }
  const parts: Part[] = markdown
    ? partsOf(lines, front.lines)
    : [{ token: { type: 'code', raw: '' }, line: 1, containers: [], spaced: false, code: { lines, line: 1 } }]

  const headings = headingsOf(parts)
  const commands: NotebookCommand[] = []
  const [uniqueName, uniqueKey] = [uniquifier(2), uniquifier(2)]
  const codeParts = parts.filter(({ code }) => code)
  const labelsShell = codeParts.some(isLabelledShell)

  const blocks = codeParts.map((part, at): CodeBlock => {
    const [id, code] = [at + 1, part.code!]
    const { language: label, attributes } = infoOf(part)
    const { language, pieces, prompted } = markdown ? analyse(label, code.lines, attributes) : eachLine(lines)
    for (const { text, first, last } of pieces) {
      const found = language?.syntax === 'posix' ? examine(text) : {}
      commands.push({
        text,
        key: uniqueKey(`${text}\n`),
        block: id,
        line: code.line + first,
        lastLine: code.line + last,
        ...found,
      })
    }
    const likelyOutput = labelsShell && label === '' && !prompted && !attributes.name && !attributes.interpreter
    const excluded = isTrue(attributes.excludeFromRunAll)
    const unlabelled = likelyOutput ? 'unlabelled' : undefined
    return {
      id,
      tabs: [],
      leftOut: excluded ? 'excluded' : unlabelled,
      whyNotRunnable: pieces.length > 0 ? undefined : 'it has no commands',
      line: part.line,
      language: label,
      name: uniqueName(attributes.name || (markdown ? generatedName(code.lines) : basename(name)) || `block-${id}`),
      named: !!attributes.name,
      section: headings[indexAtLine(headings, part.line) - 1]?.title ?? null,
      runnable: pieces.length > 0,
      inRuns: !excluded && !likelyOutput,
      interpreter: language?.interpreter,
      repl: language?.repl,
      prompted,
      cwd: [front.values.cwd, attributes.cwd].filter((cwd): cwd is string => !!cwd),
    }
  })
  return {
    document: {
      kind: markdown ? 'prose' : 'plain',
      editable: true,
      tabGroups: [],
      headings,
      blocks,
      commands: withSharedPlaceholders(commands),
      shell: front.values.shell,
    },
    parts,
    frontMatterLines: front.lines,
  }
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
