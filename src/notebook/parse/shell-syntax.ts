/** What the shell parser says about a piece of text. */
import { forEachChild, parse, type SyntaxNode } from 'unbash'
import type { NotebookCommand, Placeholder } from './model.ts'

function walk(node: SyntaxNode, visit: (node: SyntaxNode) => boolean | void): void {
  if (visit(node) !== false) forEachChild(node, (child) => walk(child, visit))
}

const ANGLE =
  /(?<![<\w$])<([A-Za-z][\w./@:-]*(?: [A-Za-z][\w./-]*){0,4})>(?![A-Za-z\d>&])|(?<=[A-Za-z_])<([A-Za-z][\w-]*)>(?![A-Za-z\d>&])/g
const BRACES = /(?<![${])\{\{ ?([A-Za-z_][\w-]*) ?\}\}/g
const GO_TEMPLATE = /\{\{-? ?([.$]|(end|else|nil|range|if|with|json|printf?|println|index|len|template|define|table)\b)/
const MARKUP =
  /^(br|hr|p|b|i|a|li|ul|td|tr|h\d|div|span|html|head|body|img|meta|link|input|script|cr|esc|enter)$|\.h(pp)?$|[@:]|\/$/i

/** The same length, with each possible placeholder as a plain word, so that the parser sees no redirection. */
const masked = (text: string): string => text.replace(ANGLE, (found) => '_'.repeat(found.length))

/**
 * How many lines the first command takes, and where its text starts and ends.
 * Absent if the text stops in the middle of it, and `heredoc` if that is inside a here-document.
 */
export function firstCommand(text: string): { lines: number; start: number; end: number } | 'heredoc' | undefined {
  const script = parse(masked(text))
  const lineEnd = (from: number): number => (text.includes('\n', from) ? text.indexOf('\n', from) : text.length)
  let end = 0
  let open = false
  for (const statement of script.commands) {
    if (end > 0 && statement.pos > lineEnd(end)) break
    if (statement.end <= statement.pos) return undefined
    end = Math.max(end, statement.end)
    walk(statement, (node) => {
      if (node.type === 'HereDoc') [open, end] = [open || !node.closing, Math.max(end, node.closing?.end ?? 0)]
    })
  }
  if (open) return 'heredoc'
  const rest = text.slice(end, lineEnd(end))
  // A backslash after the last word joins the next line, even an empty one.
  if (
    /^\s*\\$/.test(rest) ||
    (lineEnd(end) === text.length && /(^|[^\\])(\\\\)*\\$/.test(text.slice(Math.max(0, end - 64), end)))
  ) {
    return lineEnd(end) === text.length
      ? undefined
      : { lines: text.slice(0, end).split('\n').length, start: script.commands[0]?.pos ?? 0, end }
  }
  if (!/^\s*;?\s*(#.*)?$/.test(rest) || script.errors?.some(({ pos }) => pos <= lineEnd(end))) return undefined
  return {
    lines: text.slice(0, end).split('\n').length,
    start: script.commands[0]?.pos ?? 0,
    end: /^\s*;/.test(rest) ? end + rest.indexOf(';') + 1 : end,
  }
}

function endsShell({ name, args }: Extract<SyntaxNode, { type: 'Command' }>): string | undefined {
  const all = [name?.value ?? '', ...args.map(({ text }) => text)]
  const [program, ...words] = all[0] === 'builtin' || all[0] === 'command' ? all.slice(1) : all
  if (program === 'exit' || program === 'logout' || (program === 'exec' && words.length > 0)) return program
  const errexit = words.some(
    (word, at) => /^-[a-z]*e/i.test(word) || (word === 'errexit' && words[at - 1]?.startsWith('-')),
  )
  return program === 'set' && errexit ? 'set -e' : undefined
}

const FISH_READS = new Set<string>([
  'Script',
  'Statement',
  'Command',
  'Pipeline',
  'AndOr',
  'Word',
  'Literal',
  'Glob',
  'Redirect',
  'FileDescriptor',
  'SingleQuoted',
  'DoubleQuoted',
  'SimpleExpansion',
  'CommandExpansion',
  'BraceExpansion',
])

/** fish lacks these, or gives them another meaning. */
const BUILTINS_OF_POSIX =
  /^(unset|declare|local|readonly|shopt|typeset|let|set|source|\.|read|eval|mapfile|readarray|getopts)$/

function fishReads(node: SyntaxNode): boolean {
  switch (node.type) {
    case 'Command':
      return node.name !== undefined && !BUILTINS_OF_POSIX.test(node.name.value)
    // In `export A=$(…)` fish would divide the output at line ends, and drop the whole word if there is none.
    case 'Assignment':
      return !(node.value?.type === 'Word' && node.value.parts?.some(({ type }) => type === 'CommandExpansion'))
    case 'SimpleExpansion':
      return /^\$[A-Za-z_]/.test(node.text)
    case 'CommandExpansion':
      return node.text.startsWith('$(')
    case 'SingleQuoted':
      return !/\\[\\']/.test(node.text)
    case 'BraceExpansion':
      return !node.text.includes('..')
    case 'Glob':
      return node.kind === 'star'
    default:
      return FISH_READS.has(node.type)
  }
}

const SURROUNDINGS: Readonly<Record<string, Placeholder['within']>> = {
  SingleQuoted: "'",
  DoubleQuoted: '"',
  LocaleString: '"',
  AnsiCQuoted: "$'",
  CommandExpansion: 'word',
  ProcessSubstitution: 'word',
}

/** What a runner must know before it sends a command. `known` are names that are placeholders elsewhere in the file. */
export function examine(
  text: string,
  known?: ReadonlySet<string>,
): Pick<NotebookCommand, 'placeholders' | 'endsShell' | 'posixOnly' | 'sharesState' | 'needsLastJob'> {
  const script = parse(masked(text))
  const regions: { start: number; end: number; within: Placeholder['within'] }[] = []
  let [posixOnly, startsJob, needsLastJob] = [false, false, false]
  walk(script, (node) => {
    startsJob ||= node.type === 'Statement' && !!node.background
    needsLastJob ||= node.type === 'SimpleExpansion' && node.text === '$!' && !startsJob
    posixOnly ||= !fishReads(node)
    if (node.type === 'HereDoc')
      regions.push({ start: node.body.pos, end: node.body.end, within: node.delimiter?.quoted ? 'literal' : 'heredoc' })
    else if (SURROUNDINGS[node.type]) regions.push({ start: node.pos, end: node.end, within: SURROUNDINGS[node.type]! })
  })
  let ending: string | undefined
  // An array cannot travel in the environment.
  let sharesState = /\$\{[#!]?\w+\[/.test(text)
  walk(script, (node) => {
    sharesState ||= node.type === 'Function'
    if (node.type === 'Command') {
      ending ??= endsShell(node)
      sharesState ||=
        /^(cd|pushd|export|unset|declare|typeset|readonly|let|read|mapfile|readarray|source|\.|eval|)$/.test(
          node.name?.value ?? '',
        )
    }
    return !['Command', 'Subshell', 'Function', 'Pipeline'].includes(node.type)
  })

  const found = [...text.matchAll(ANGLE), ...(GO_TEMPLATE.test(text) ? [] : text.matchAll(BRACES))].sort(
    (a, b) => a.index - b.index,
  )
  const placeholders = found.flatMap(({ 0: whole, 1: plain, 2: suffix, index: start }): Placeholder[] => {
    const name = (plain ?? suffix)!
    const within = regions.findLast((region) => region.start <= start && start < region.end)?.within ?? 'word'
    const inHeredoc = within === 'heredoc' || within === 'literal'
    const tag =
      text.includes(`</${name.split(' ')[0]}>`) ||
      MARKUP.test(name) ||
      (inHeredoc && !/[-_]|^[A-Z]+$/.test(name) && !known?.has(name))
    const commented = within === 'word' && /(^|\s)#[^'"]*$/.test(text.slice(text.lastIndexOf('\n', start) + 1, start))
    // In text, `Vec<String>` is a type.
    const generic =
      suffix !== undefined && within !== 'word' && !/(_|\bv)$/.test(text.slice(Math.max(0, start - 2), start))
    return commented || generic || (whole[0] === '<' && within !== 'word' && tag)
      ? []
      : [{ name, start, end: start + whole.length, within }]
  })
  return {
    placeholders: placeholders.length > 0 ? placeholders : undefined,
    endsShell: ending,
    posixOnly,
    sharesState,
    needsLastJob,
  }
}
