/** Divides a block's lines into the commands that are sent one at a time. */
import { firstCommand } from './shell/syntax.ts'

/** `first` and `last` count the block's lines from 0. */
export interface Piece {
  readonly text: string
  readonly first: number
  readonly last: number
}

/** `$ `, also after a virtual environment's name or `user@host:dir`. After a host, `#` and `%` count too. */
const PROMPT = /^\s*(?:\([\w.-]+\) )?(?:\$|(?:[\w.-]+@[\w.-]+(?::\S*?| \S+ (?=%))|\[[\w.-]+@[^\]]+\])[$#%])(?: +|$)/
/** Output has lines that start like these too, so each counts only in a block that opens with it. */
const OPENING_PROMPTS = [
  { opening: /^% /, prompt: /^%(?: +|$)/ },
  { opening: /^❯ /, prompt: /^❯(?: +|$)/ },
  // With one word after it, `>` empties that file.
  { opening: /^> [\w./~-]+ +(?![#&|;<>]|\d>)\S/, prompt: /^>(?: +|$)/ },
]
const MORE = /^>(?: |$)/
const isComment = (line: string): boolean => /^\s*(#|$)/.test(line)

/** The command that starts at the first line. It looks at twice as many lines each time, until that command has ended. */
function take(
  count: number,
  lineAt: (index: number) => string,
): { text: string; lines: number } | 'heredoc' | undefined {
  for (let size = 1; ; size *= 2) {
    const text = Array.from({ length: Math.min(size, count) }, (_, index) => lineAt(index)).join('\n')
    const found = firstCommand(text)
    if (found.kind === 'complete') return { text: text.slice(found.start, found.end), lines: found.lineCount }
    if (found.kind === 'openHeredoc' && size >= count) return 'heredoc'
    if (found.kind === 'unreadable' && (size >= count || size >= 4096)) return undefined
  }
}

/** Where a compound command ends, going by its keywords alone; for any other line, that line. */
function closingLine(lines: readonly string[], first: number): number {
  let depth = 0
  for (let at = first; at < Math.min(lines.length, first + 1000); at++) {
    const line = lines[at]!.replace(/(^|\s)#.*/, '').trim()
    depth += line.match(/(^|;\s*)(if|case|do)(?=\s|$)|\{$/g)?.length ?? 0
    depth -= line.match(/(^|;\s*)(fi|esac|done|\})(?=[\s;]|$)/g)?.length ?? 0
    if (depth <= 0 && !/^(for|while|until)\b[^;{]*$|(\\|\||&&)$/.test(line)) return at
  }
  return first
}

function commandAt(lines: readonly string[], first: number, prompt: RegExp | undefined): Piece {
  const opening = prompt ? lines[first]!.replace(prompt, '') : lines[first]!
  const lineAt = (index: number): string => (index === 0 ? opening : lines[first + index]!)
  let continued = 0
  while (prompt && MORE.test(lines[first + continued + 1] ?? '')) continued++
  const withoutPrompts =
    continued > 0
      ? take(continued + 1, (index) => (index === 0 ? opening : lineAt(index).replace(MORE, '')))
      : undefined
  const found = typeof withoutPrompts === 'object' ? withoutPrompts : take(lines.length - first, lineAt)
  if (typeof found === 'object') return { text: found.text, first, last: first + found.lines - 1 }
  // The parser cannot read it, so the shell will have to. A body is still no list of commands to send one by one.
  const last = found === 'heredoc' ? lines.length - 1 : closingLine(lines, first)
  return { text: [opening, ...lines.slice(first + 1, last + 1)].join('\n').trim(), first, last }
}

/** `prompted` is for the prompts that leave no doubt that the block has commands. */
export function splitPosix(lines: readonly string[]): { pieces: Piece[]; prompted: boolean } {
  const split = (prompt?: RegExp): Piece[] | undefined => {
    const pieces: Piece[] = []
    for (let at = 0; at < lines.length; at++) {
      const line = lines[at]!
      if (!prompt && PROMPT.test(line)) return undefined
      if (prompt ? !prompt.test(line) || isComment(line.replace(prompt, '')) : isComment(line)) continue
      pieces.push(commandAt(lines, at, prompt))
      at = pieces.at(-1)!.last
    }
    return pieces
  }
  const plain = split()
  if (!plain) return { pieces: split(PROMPT)!, prompted: true }
  const { prompt } = OPENING_PROMPTS.find(({ opening }) => opening.test(lines[plain[0]?.first ?? 0] ?? '')) ?? {}
  return { pieces: prompt ? split(prompt)! : plain, prompted: false }
}

export function splitFish(lines: readonly string[]): Piece[] {
  const prompted = lines.some((line) => PROMPT.test(line))
  const pieces: Piece[] = []
  for (let first = 0; first < lines.length; first++) {
    if (isComment(lines[first]!) || (prompted && !PROMPT.test(lines[first]!))) continue
    let text = ''
    let last = first - 1
    do text += `${lines[++last]}\n`
    while (last + 1 < lines.length && fishGoesOn(text))
    pieces.push({ text: text.replace(PROMPT, '').trim(), first, last })
    first = last
  }
  return pieces
}

function fishGoesOn(text: string): boolean {
  const bare = text.replace(/\\.|'(?:[^'\\]|\\[^])*'|"(?:[^"\\]|\\[^])*"|(?<!\S)#.*/g, (found) =>
    found[0] === '#' ? '' : '_',
  )
  const count = (pattern: RegExp): number => bare.match(pattern)?.length ?? 0
  const opened = count(/(^|[;|&\n])\s*((and|or|not)\s+)?(function|if|for|while|switch|begin)(?![^\s;])/g)
  return /['"]|(\\|\||&&)\s*$/.test(bare) || opened > count(/(^|[;\n])\s*end(?![^\s;])/g)
}

/** In a block with `>>> ` prompts, each statement. Absent if it has none. */
export function splitSession(lines: readonly string[], prompt: RegExp): Piece[] | undefined {
  const pieces: Piece[] = []
  for (let first = 0; first < lines.length; first++) {
    if (!prompt.test(lines[first]!)) continue
    let last = first
    while (/^\s*\.\.\.( |$)/.test(lines[last + 1] ?? '')) last++
    const text = [
      lines[first]!.replace(prompt, ''),
      ...lines.slice(first + 1, last + 1).map((line) => line.replace(/^\s*\.\.\. ?/, '')),
    ]
      .join('\n')
      .trimEnd()
    if (!isComment(text)) pieces.push({ text, first, last })
  }
  return pieces.length > 0 ? pieces : undefined
}

export function wholeBlock(lines: readonly string[]): Piece[] {
  const [first, last] = [lines.findIndex((line) => line.trim()), lines.findLastIndex((line) => line.trim())]
  return first < 0 ? [] : [{ text: lines.slice(first, last + 1).join('\n'), first, last }]
}
