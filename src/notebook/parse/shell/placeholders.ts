/**
 * Finds the placeholders of a shell command, such as `<bucket>` or `{{region}}`, and works out from each one's place
 * how a value can safely be put there. A place here is a position in the command's text. A match is text that looks
 * like a placeholder. A plain value has no character that means anything to a shell.
 */
import { basename } from 'node:path'
import { forEachChild, type SyntaxNode } from 'unbash'
import type { Placeholder } from '../model.ts'
import { belongsToHeredocText } from './heredoc-brackets.ts'
import { isLiteralText, placeholderMatches, type PlaceholderMatch } from './placeholder-patterns.ts'
import type { ShellScript, SimpleCommand } from './syntax.ts'

/** The syntax nodes that hold a place in the text, from the whole script down to the smallest. */
type Ancestors = readonly SyntaxNode[]

/** For each match, the nodes that hold it. One walk of the tree serves all matches, since there can be thousands. */
function ancestorsOfEach(script: ShellScript, matches: readonly PlaceholderMatch[]): Ancestors[] {
  const found: Ancestors[] = matches.map(() => [])
  const path: SyntaxNode[] = []
  /** Returns the index of the first match that starts at or after an offset. */
  const firstMatchFrom = (offset: number): number => {
    let low = 0
    let high = matches.length
    while (low < high) {
      const middle = (low + high) >> 1
      if (matches[middle]!.start < offset) low = middle + 1
      else high = middle
    }
    return low
  }
  // The body of a here-document lies outside the range of its command, so no branch of the tree can be skipped.
  const visit = (node: SyntaxNode): void => {
    path.push(node)
    for (let index = firstMatchFrom(node.pos); index < matches.length && matches[index]!.end <= node.end; index++) {
      if (path.length > found[index]!.length || node.type === 'HereDocBody') found[index] = [...path]
    }
    forEachChild(node, visit)
    path.pop()
  }
  visit(script)
  return found
}

const startsNewScript = ({ type }: SyntaxNode): boolean =>
  type === 'CommandExpansion' || type === 'ProcessSubstitution' || type === 'ArithmeticCommandExpansion'

/**
 * Keeps the nodes below the innermost `$(…)` or `<(…)`. Quoting starts afresh there, so the outer ones do not matter.
 */
const inInnermostScript = (ancestors: Ancestors): Ancestors =>
  ancestors.slice(ancestors.findLastIndex(startsNewScript) + 1)

/**
 * Returns the kind of quoting that is in force at a place. `word` stands for none, `literal` for a here-document with
 * a quoted delimiter, and `expansion` for a `${…}` inside double quotes or a here-document.
 */
function quotingOf(ancestors: Ancestors): Placeholder['within'] {
  let within: Placeholder['within'] = 'word'
  let heredocIsQuoted = false
  for (const node of inInnermostScript(ancestors)) {
    if (within === 'expansion') break
    if (node.type === 'HereDoc') heredocIsQuoted = node.delimiter?.quoted ?? false
    else if (node.type === 'HereDocBody') within = heredocIsQuoted ? 'literal' : 'heredoc'
    else if (node.type === 'SingleQuoted') within = "'"
    else if (node.type === 'AnsiCQuoted') within = "$'"
    else if (node.type === 'DoubleQuoted' || node.type === 'LocaleString') within = '"'
    else if (node.type === 'ParameterExpansion' && within !== 'word') within = 'expansion'
  }
  return within
}

const NUMERIC_COMPARISON = /^-(eq|ne|lt|le|gt|ge)$/
const DECLARES_INTEGER = /^(declare|typeset|local)\s+-\w*i/

/** Whether the shell evaluates this place as arithmetic, where even a quoted `a[$(touch x)]` runs. */
function isArithmetic(ancestors: Ancestors, text: string): boolean {
  return inInnermostScript(ancestors).some((node, depth, nodes) => {
    if (node.type === 'ArithmeticFor') return nodes[depth + 1]?.type !== 'CompoundList'
    if (node.type.startsWith('Arithmetic') || node.type === 'Slice') return true
    if (node.type === 'TestBinary') return NUMERIC_COMPARISON.test(node.operator)
    if (node.type !== 'Command') return false
    return node.name?.value === 'let' || DECLARES_INTEGER.test(text.slice(node.pos, node.end))
  })
}

const SHELL = /^((ba|da|z|k|mk|a|fi|tc|c)?sh|\$SHELL)$/
/** Programs that join their arguments into a command line for a shell. */
const JOINS_ARGUMENTS = new Set(['eval', 'ssh', 'watch', 'trap', 'alias', 'parallel'])
/** Programs that give a shell the argument of their `-c`. */
const HAS_COMMAND_FLAG = new Set(['su', 'runuser', 'script', 'flock', 'sg'])
const COMMAND_FLAG = /^(-[a-z]*c|--command)$/

/** Lists every word of a command without its directory, since any may name a program, as in `sudo /bin/sh`. */
const programNames = ({ name, args }: SimpleCommand): string[] =>
  [name, ...args].map((word) => (word?.type === 'Word' ? basename(word.value) : ''))

/** Whether a shell reads the text of `child`, which is a word or a redirection of the command, a second time. */
function isReadAgain(command: SimpleCommand, child: SyntaxNode | undefined): boolean {
  const names = programNames(command)
  if (child?.type === 'HereDoc' || child?.type === 'HereString') {
    return names.some((name) => SHELL.test(name) || name === 'ssh' || name === 'su')
  }
  const position = command.args.findIndex((argument) => argument === child)
  const namesBefore = names.slice(0, position + 1)
  if (namesBefore.some((name) => JOINS_ARGUMENTS.has(name))) return true
  const takesCommand = namesBefore.some((name) => SHELL.test(name) || HAS_COMMAND_FLAG.has(name))
  return takesCommand && COMMAND_FLAG.test(namesBefore.at(-1) ?? '')
}

/** Whether the text at a place becomes shell code, as in `ssh host "…"`, `sh -c '…'` or `echo … | sh`. */
function becomesCode(ancestors: Ancestors): boolean {
  return ancestors.some((node, depth) => {
    const child = ancestors[depth + 1]
    if (node.type === 'Command') return isReadAgain(node, child)
    if (node.type !== 'Pipeline' || child?.type !== 'Command') return false
    const printsItsText = /^(echo|printf|cat)$/.test(child.name?.value ?? '')
    const later = node.commands.slice(node.commands.indexOf(child) + 1)
    return (
      printsItsText &&
      later.some((next) => next.type === 'Command' && programNames(next).some((name) => SHELL.test(name)))
    )
  })
}

/** Whether a place is in a pattern, a subscript or a name, as inside `${…}`. Each shell quotes these in its own way. */
function isInPatternOrName(ancestors: Ancestors): boolean {
  const nodes = inInnermostScript(ancestors)
  return nodes.some((node, depth) => {
    const child = nodes[depth + 1]
    if (node.type === 'ParameterExpansion') return child?.type !== 'Default'
    if (node.type === 'Assignment') return !child || child !== node.value
    return node.type === 'ExtendedGlob' || node.type === 'HereDocDelimiter'
  })
}

/** Says which values are safe at a place, if quotes cannot make every value safe there. */
function restrictionOf(ancestors: Ancestors, match: PlaceholderMatch, text: string): Placeholder['accepts'] {
  if (isArithmetic(ancestors, text)) return 'number'
  if (isInPatternOrName(ancestors)) return 'plainWord'
  if (becomesCode(ancestors)) {
    // A placeholder that is a whole argument, as in `ssh host '<command>'`, may be several words. Others must be one.
    const word = ancestors.findLast(({ type }) => type === 'Word')
    const rest = word && text.slice(word.pos, match.start) + text.slice(match.end, word.end)
    return rest !== undefined && /^['"]*$/.test(rest) ? 'plainWords' : 'plainWord'
  }
  const inBackticks = ancestors.some((node) => node.type === 'CommandExpansion' && node.text.startsWith('`'))
  return inBackticks ? 'plainWords' : undefined
}

/** What may stand before a path in its word: nothing, `--dir=`, `-I`, or the `${DIR:-` of a default. */
const BEFORE_PATH = /^(|[\w.-]+=|-[A-Za-z]|\$\{\w+:?[-=])$/

/** Whether a `~/` at the start of the value would be the start of a path on this machine. */
function startsPath(ancestors: Ancestors, match: PlaceholderMatch, text: string): boolean {
  const nodes = inInnermostScript(ancestors)
  const word = nodes.find(({ type }) => type === 'Word')
  if (!word || nodes.some(({ type }) => type === 'HereDocBody') || becomesCode(ancestors)) return false
  const before = text.slice(word.pos, match.start).replace(/\$?['"]/g, '')
  // In `PATH=/bin:<dir>`, a path also starts after a colon.
  const isInPathList =
    before.endsWith(':') && nodes.some((node) => node.type === 'Assignment' && /PATH$/.test(node.name))
  return isInPathList || BEFORE_PATH.test(before)
}

const MAX_VARIABLE_NAME_LENGTH = 100

/**
 * Whether even a plain value would merge with the text around it. It would lengthen the variable's name in
 * `$NAME<suffix>`, could become a descriptor before a redirection, and could add an item to `{<a>,b}`.
 */
function mergesWithNeighbours(ancestors: Ancestors, { start, end }: PlaceholderMatch, text: string): boolean {
  const before = text.slice(Math.max(0, start - MAX_VARIABLE_NAME_LENGTH), start)
  const isInBraceList = ancestors.some(({ type }) => type === 'BraceExpansion')
  return /\$\w+$/.test(before) || /[<>]/.test(text[end] ?? '') || isInBraceList
}

const COMMON_TAG = /^(br|hr|p|b|i|a|li|ul|td|tr|h\d|div|span|html|head|body|img|meta|link|input|script)$/i
/** `<stdio.h>`, `<me@example.com>`, `<https://example.com>` or `<br/>`. */
const HEADER_ADDRESS_OR_EMPTY_TAG = /\.h(pp)?$|^\S*@(\S+\.\w|localhost$)|^\S*:\/\/|^(mailto|urn):|\/$/i

/** Whether angle brackets in quotes or in a here-document are markup or a type, and so part of the text. */
function isMarkup({ name, form, start }: PlaceholderMatch, within: Placeholder['within'], text: string): boolean {
  if (form === 'braces' || within === 'word') return false
  // `Vec<String>` is a type, but `v<tag>`, `db_<name>` and `%s<api-token>` are placeholders.
  const mayBeType = form === 'joinedAngles' && !name.includes('-')
  if (mayBeType && !/(_|\bv)$/.test(text.slice(Math.max(0, start - 2), start))) return true
  const hasClosingTag = text.includes(`</${name.split(' ')[0]}>`)
  const isCommonTag = name.split('|').every((choice) => COMMON_TAG.test(choice))
  return hasClosingTag || isCommonTag || HEADER_ADDRESS_OR_EMPTY_TAG.test(name)
}

function isInComment({ start }: PlaceholderMatch, text: string): boolean {
  return /(^|\s)#/.test(text.slice(text.lastIndexOf('\n', start) + 1, start))
}

/** "Usage:" is looked for in this many characters at the start of a message. */
const USAGE_SEARCH_LENGTH = 200

/** The `<file>` of `echo "Usage: $0 <file>"` is meant to be printed. */
function isInUsageMessage(ancestors: Ancestors, { start }: PlaceholderMatch, text: string): boolean {
  const message = ancestors.findLast(({ type }) => type === 'Word' || type === 'HereDocBody')
  return (
    message !== undefined &&
    /\busage:/i.test(text.slice(message.pos, Math.min(start, message.pos + USAGE_SEARCH_LENGTH)))
  )
}

/** The types of node that a placeholder can stand in. A match outside them is in a comment, or confused the parser. */
const HOLDS_TEXT = /^(Word|HereDocBody|HereDocDelimiter|Assignment|Arithmetic.*)$/

/**
 * Finds a command's placeholders. `knownNames` are the names of those elsewhere in the file. If `host` is among them,
 * then `<host>` is a placeholder even in a here-document that holds XML.
 */
export function findPlaceholders(text: string, script: ShellScript, knownNames: ReadonlySet<string>): Placeholder[] {
  const matches = placeholderMatches(text).filter((match) => !isLiteralText(match))
  if (matches.length === 0) return []
  const allAncestors = ancestorsOfEach(script, matches)
  return matches.flatMap((match, index): Placeholder[] => {
    const { name, start, end } = match
    const ancestors = allAncestors[index]!
    const within = quotingOf(ancestors)
    const isInWord = inInnermostScript(ancestors).some(({ type }) => HOLDS_TEXT.test(type))
    if (!isInWord && isInComment(match, text)) return []
    if (isMarkup(match, within, text)) return []
    const isInHeredoc = within === 'heredoc' || within === 'literal'
    const heredoc = isInHeredoc ? ancestors.findLast((node) => node.type === 'HereDoc') : undefined
    if (heredoc && belongsToHeredocText(match, heredoc, text, knownNames)) return []
    if (within !== 'word' && isInUsageMessage(ancestors, match, text)) return []
    // If the parser could not read the command, nobody knows which quotes are open, so only a plain word is safe.
    const isUnderstood = isInWord && !script.errors?.length
    const accepts = isUnderstood ? restrictionOf(ancestors, match, text) : 'plainWord'
    return [
      {
        name,
        start,
        end,
        within,
        accepts,
        startsPath: isUnderstood && startsPath(ancestors, match, text),
        alwaysQuoted: mergesWithNeighbours(ancestors, match, text),
        isInFunction: ancestors.some(({ type }) => type === 'Function'),
      },
    ]
  })
}
