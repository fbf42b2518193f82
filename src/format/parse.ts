/**
 * Reads tmux's format language into a tree: `#[bold]#S #{?window_zoomed_flag,zoom,} #(uptime) %H:%M`.
 * Only the format is ever parsed. The values that fill it never are, so a title cannot become a command.
 */
import { UsageError } from '../base/errors.ts'

export type Format = readonly FormatNode[]

export type FormatNode =
  /** Text as it was written. It may hold `strftime` fields. */
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'variable'; readonly name: string }
  /** `#[fg=red]` */
  | { readonly kind: 'style'; readonly body: Format }
  /** `#(uptime)` */
  | { readonly kind: 'command'; readonly body: Format; readonly source: string }
  /** `#{?test,then,otherwise}` */
  | { readonly kind: 'condition'; readonly test: Format; readonly then: Format; readonly otherwise: Format }
  /** `#{=10;b:pane_current_path}`, or with two operands `#{==:#S,main}` */
  | { readonly kind: 'modified'; readonly modifiers: readonly Modifier[]; readonly operands: readonly Format[] }

export interface Modifier {
  readonly name: string
  readonly args: readonly Format[]
}

const MAX_FORMAT_LENGTH = 16_384
const MAX_NESTING = 32

/** The variables that have a short form, such as `#S`. */
const VARIABLE_BY_LETTER: Readonly<Record<string, string>> = {
  D: 'pane_id',
  F: 'window_flags',
  H: 'host',
  h: 'host_short',
  I: 'window_index',
  P: 'pane_index',
  S: 'session_name',
  T: 'pane_title',
  W: 'window_name',
}

/** After a `#`, each of these stands for itself. */
const ESCAPABLE = '#,}'
/** Among a modifier's arguments, `#:` stands for a colon, since a bare colon would end the arguments. */
const ESCAPED_COLON = /#:/g
const CLOSER_OF: Readonly<Record<string, string>> = { '{': '}', '[': ']', '(': ')' }
/** Matches a colour such as `#FF8000`, which inside a style is not the variable `#F`. */
const HEX_COLOR = /^#[\da-f]{6}/i

/** Matches a modifier's name at the start of a text: `||`, `&&`, a comparison such as `<=`, or a single character. */
const MODIFIER_NAME = /^(\|\||&&|[=!<>]=|[<>=abdelmnpqstwEPSTW])/
/** These take two operands, with a comma between them. `m` matches a pattern, and `e` does arithmetic. */
export const BINARY_MODIFIERS = new Set(['||', '&&', '==', '!=', '<', '>', '<=', '>=', 'm', 'e'])
/** These repeat their operand for each session, tab (`W`) or pane. A second operand is for the current one. */
export const LOOP_MODIFIERS = new Set(['S', 'W', 'P'])
/** In order, these match, substitute, show a time, truncate, pad, calculate and quote. */
const MODIFIERS_WITH_ARGUMENTS = new Set(['m', 's', 't', '=', 'p', 'e', 'q'])
/** Any punctuation but a minus sign may stand between a modifier's arguments, as `/` does in `s/a/b/`. */
const ARGUMENT_SEPARATOR = /[!"$-,./<-@[-`|~]/

/** Parses a format. Throws a `UsageError` that names the fault. */
export function parseFormat(source: string): Format {
  if (source.length > MAX_FORMAT_LENGTH)
    throw new UsageError(`a format may have ${MAX_FORMAT_LENGTH} characters at most`)
  return parseNodes(source, { depth: 0, inStyle: false })
}

interface Nesting {
  readonly depth: number
  readonly inStyle: boolean
}

function parseNodes(source: string, nesting: Nesting): Format {
  const nodes: FormatNode[] = []
  let text = ''
  /** Ends the plain text that has been collected, and then adds `node`, if one is given. */
  function addNode(node?: FormatNode): void {
    if (text) nodes.push({ kind: 'text', text })
    text = ''
    if (node) nodes.push(node)
  }

  let at = 0
  while (at < source.length) {
    const next = source[at + 1]
    if (source[at] !== '#' || next === undefined || (nesting.inStyle && HEX_COLOR.test(source.slice(at)))) {
      text += source[at]
      at++
    } else if (next in CLOSER_OF) {
      const end = findCloser(source, at, nesting.depth)
      addNode(parseBracketed(next, source.slice(at + 2, end), { ...nesting, depth: nesting.depth + 1 }))
      at = end + 1
    } else {
      const name = VARIABLE_BY_LETTER[next]
      if (name) addNode({ kind: 'variable', name })
      else text += ESCAPABLE.includes(next) ? next : `#${next}`
      at += 2
    }
  }
  addNode()
  return nodes
}

/** Returns the index of the bracket that closes the `#{`, `#[` or `#(` at `start`. */
function findCloser(source: string, start: number, depth: number): number {
  if (depth >= MAX_NESTING) throw new UsageError(`a format may be nested ${MAX_NESTING} deep at most`)
  const opener = source[start + 1]!
  const closer = CLOSER_OF[opener]!
  const end =
    opener === '('
      ? findClosingParenthesis(source, start + 2)
      : findOutsideBrackets(source, closer, start + 2, depth + 1)
  if (end === undefined) throw new UsageError(`the "#${opener}" in this format has no "${closer}" to close it`)
  return end
}

/** Returns the index of the `)` that ends a `#(…)`. It skips the command's own pairs, as in `#(echo $(date))`. */
function findClosingParenthesis(source: string, from: number): number | undefined {
  let openCount = 1
  for (let at = from; at < source.length; at++) {
    if (source[at] === '(') openCount++
    if (source[at] === ')') openCount--
    if (openCount === 0) return at
  }
  return undefined
}

/** Returns the index of the first of `chars` that is neither escaped with `#` nor inside a `#{…}`, `#[…]` or `#(…)`. */
function findOutsideBrackets(source: string, chars: string, from: number, depth: number): number | undefined {
  for (let at = from; at < source.length; at++) {
    if (chars.includes(source[at]!)) return at
    const next = source[at + 1]
    if (source[at] !== '#' || next === undefined) continue
    if (next in CLOSER_OF) at = findCloser(source, at, depth)
    else if (ESCAPABLE.includes(next) || next === ':') at++
  }
  return undefined
}

/** Splits a text at its first commas into `count` fields at most. */
function splitFields(source: string, count: number, { depth }: Nesting): string[] {
  const fields: string[] = []
  let start = 0
  while (fields.length < count - 1) {
    const comma = findOutsideBrackets(source, ',', start, depth)
    if (comma === undefined) break
    fields.push(source.slice(start, comma))
    start = comma + 1
  }
  return [...fields, source.slice(start)]
}

function parseBracketed(opener: string, body: string, nesting: Nesting): FormatNode {
  if (opener === '[') return { kind: 'style', body: parseNodes(body, { ...nesting, inStyle: true }) }
  if (opener === '(') return { kind: 'command', body: parseNodes(body, nesting), source: body }
  if (body.startsWith('?')) return parseCondition(body, nesting)
  if (findOutsideBrackets(body, ':', 0, nesting.depth) !== undefined) return parseModified(body, nesting)
  // A plain `#{pane_id}` is one operand with no modifiers.
  return { kind: 'modified', modifiers: [], operands: [parseOperand(body, nesting)] }
}

function parseCondition(body: string, nesting: Nesting): FormatNode {
  const [test = '', then, otherwise = ''] = splitFields(body.slice(1), 3, nesting)
  if (then === undefined) throw new UsageError(`"#{${body}}" should have the form #{?test,then,otherwise}`)
  return {
    kind: 'condition',
    test: parseOperand(test, nesting),
    then: parseNodes(then, nesting),
    otherwise: parseNodes(otherwise, nesting),
  }
}

/**
 * Parses an operand that stands for one value. Text with no `#`, such as `pane_id`, is a variable's name. Anything else
 * is a format.
 */
function parseOperand(source: string, nesting: Nesting): Format {
  if (source.startsWith('?')) return [parseCondition(source, nesting)]
  return source.includes('#') ? parseNodes(source, nesting) : [{ kind: 'variable', name: source }]
}

function parseModified(body: string, nesting: Nesting): FormatNode {
  const modifiers: Modifier[] = []
  let at = 0
  for (;;) {
    const name = MODIFIER_NAME.exec(body.slice(at))?.[0]
    const { args, end } = readArguments(body, at + (name?.length ?? 0), name, nesting)
    if (name === undefined || (body[end] !== ':' && body[end] !== ';')) {
      throw new UsageError(`"#{${body}}" has a modifier that wtx does not know`)
    }
    modifiers.push({ name, args: args.map((arg) => parseNodes(arg.replace(ESCAPED_COLON, ':'), nesting)) })
    at = end + 1
    if (body[end] === ':')
      return { kind: 'modified', modifiers, operands: parseOperands(body.slice(at), modifiers, nesting) }
  }
}

/** Reads the arguments after a modifier's name: the `10` of `=10`, or the `a` and `b` of `s/a/b/`. */
function readArguments(
  body: string,
  from: number,
  name: string | undefined,
  { depth }: Nesting,
): { args: string[]; end: number } {
  const first = body[from] ?? ':'
  if (!MODIFIERS_WITH_ARGUMENTS.has(name ?? '') || first === ':' || first === ';') return { args: [], end: from }
  if (!ARGUMENT_SEPARATOR.test(first)) {
    const end = findOutsideBrackets(body, ':;', from, depth) ?? body.length
    return { args: [body.slice(from, end)], end }
  }

  const args: string[] = []
  let at = from
  while (body[at] === first) {
    const end = findOutsideBrackets(body, `${first}:;`, at + 1, depth) ?? body.length
    args.push(body.slice(at + 1, end))
    at = end
  }
  return { args, end: at }
}

function parseOperands(source: string, modifiers: readonly Modifier[], nesting: Nesting): Format[] {
  // The operand of `l` (literal) and of `a` (character code) is plain text, and is not expanded.
  if (modifiers.some(({ name }) => name === 'l' || name === 'a')) return [[{ kind: 'text', text: source }]]
  const binary = modifiers.find(({ name }) => BINARY_MODIFIERS.has(name))
  if (!binary && !modifiers.some(({ name }) => LOOP_MODIFIERS.has(name))) return [parseOperand(source, nesting)]

  const fields = splitFields(source, 2, nesting)
  if (binary && fields.length < 2)
    throw new UsageError(`"${binary.name}" in a format needs two values with a comma between`)
  return fields.map((field) => parseNodes(field, nesting))
}

/** Lists every node of a format, those inside others too. */
export function allNodesOf(format: Format): FormatNode[] {
  return format.flatMap((node) => [node, ...innerFormatsOf(node).flatMap(allNodesOf)])
}

function innerFormatsOf(node: FormatNode): readonly Format[] {
  switch (node.kind) {
    case 'text':
    case 'variable':
      return []
    case 'style':
    case 'command':
      return [node.body]
    case 'condition':
      return [node.test, node.then, node.otherwise]
    case 'modified':
      return [...node.modifiers.flatMap(({ args }) => args), ...node.operands]
  }
}
