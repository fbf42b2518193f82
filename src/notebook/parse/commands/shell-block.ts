/**
 * Decides which lines of a shell, console or unlabelled block are commands, from all the evidence that there is.
 *
 * Each line gets a verdict: `command` (`git status`), `plausible` (`mytool build`), `unlikely` (`reboot the node
 * first`), or a kind of "other text", such as output or data. A sure prompt, such as `$ `, always marks a command. A
 * doubtful one, such as `% ` or `# `, needs more evidence. A transcript is a block that shows prompts.
 */
import type { LabelKind } from '../languages.ts'
import { confirmedPromptOf, rootPromptOf } from './doubtful-prompts.ts'
import { readIntroduction, type Introduction } from './introduction.ts'
import { countColumns, isOtherText, isTableHeader, judgeLineAt, type OtherText, type Verdict } from './line-evidence.ts'
import { LoginPrompts } from './login-prompts.ts'
import { commandAt } from './posix.ts'
import { SHELL_PROMPT } from './shell-prompts.ts'
import { isBlankOrComment, notRunnable, withLeadingSpaces, type BlockCommands, type CommandSpan } from './span.ts'
import { hasPrompt, splitTranscript } from './transcript.ts'

export interface ShellBlock {
  readonly lines: readonly string[]
  /** The kind of word after the block's opening fence: `shell` (such as `sh`), `console`, `text` or `unlabelled`. */
  readonly labelKind: LabelKind
  /** The paragraph before the block. */
  readonly introduction: string
  /** The programs that the document runs in its labelled shell blocks. */
  readonly documentPrograms: ReadonlySet<string>
}

/** A line that could start a command, with the lines that would belong to that command. */
interface Candidate {
  readonly span: CommandSpan
  readonly verdict: Verdict
}

/** What the user is told about a block that holds this kind of text, and no commands. */
const REASONS: Readonly<Record<OtherText, string>> = {
  output: 'it looks like output',
  data: 'it looks like data',
  code: 'it looks like code in another language',
  prose: 'it looks like prose',
  usage: 'it describes how a command is used',
}

/**
 * Judges each line in turn, up to the first one that has a prompt. `hasPrompts` says whether there was such a line.
 *
 * The later lines of a command are not looked at, so a `$ ` inside a here-document is not taken for a prompt.
 */
function candidatesUpToPrompt(block: ShellBlock): { candidates: Candidate[]; hasPrompts: boolean } {
  const { lines, labelKind } = block
  const candidates: Candidate[] = []
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index]!
    if (isBlankOrComment(line)) continue
    if (hasPrompt(line)) return { candidates, hasPrompts: true }
    const verdict = judgeLineAt(lines, index, block.documentPrograms)
    // Only a line that may be a command is given to the shell parser, to find its later lines. In a line of output, the
    // parser would take an apostrophe for an open quote, and join the following lines to it.
    const isCommand = verdict === 'unlikely' ? labelKind === 'shell' : !isOtherText(verdict)
    const mayContinue = isCommand || line.endsWith('\\')
    const span = mayContinue ? commandAt(lines, index) : { text: line, first: index, last: index }
    candidates.push({ span, verdict })
    index = span.last
  }
  return { candidates, hasPrompts: false }
}

/** A block of single words counts as a list from this many lines on. One or two words could well be commands. */
const MIN_LIST_LENGTH = 3

/** Whether a block is a list of files, packages or the like: one word on each line, and under half of them commands. */
function isListOfNames(candidates: readonly Candidate[]): boolean {
  const isOneWord = ({ span }: Candidate): boolean => /^\s*[^\s=]+$/.test(span.text)
  const commands = countOf(candidates, (verdict) => verdict === 'command')
  return candidates.length >= MIN_LIST_LENGTH && candidates.every(isOneWord) && commands * 2 < candidates.length
}

function countOf(candidates: readonly Candidate[], matches: (verdict: Verdict) => boolean): number {
  return candidates.reduce((count, { verdict }) => count + Number(matches(verdict)), 0)
}

/** An `sh` block counts as other text only if it has more than this many lines of that for each command. */
const OTHER_LINES_PER_COMMAND = 3

/**
 * Whether the block as a whole is something other than commands, such as output or the contents of a file.
 *
 * The first line weighs most. After it come the label, the sentence before the block, and the count of each verdict.
 */
function isBlockOfOtherText(
  candidates: readonly Candidate[],
  { labelKind }: ShellBlock,
  introduction: Introduction,
): boolean {
  const firstVerdict = candidates[0]!.verdict
  const commands = countOf(candidates, (verdict) => verdict === 'command')
  const plausible = countOf(candidates, (verdict) => verdict === 'plausible')
  const others = countOf(candidates, isOtherText)
  const unlikely = candidates.length - commands - plausible - others
  if (labelKind !== 'shell' && isListOfNames(candidates)) return true
  if (firstVerdict === 'command') return false
  // An `effect` is a phrase such as "this prints:", which may introduce either the output or its command.
  const announcesOutput = introduction === 'output' || (introduction === 'effect' && labelKind !== 'shell')
  if (announcesOutput && (commands === 0 || firstVerdict !== 'plausible')) return true
  // A block that starts with a flag and has no command is a list of options.
  if (commands === 0 && /^\s*-/.test(candidates[0]!.span.text)) return true
  if (labelKind === 'shell') {
    const opensAsOutputDataOrCode = isOtherText(firstVerdict) && firstVerdict !== 'prose' && firstVerdict !== 'usage'
    return opensAsOutputDataOrCode && others >= plausible && others > commands * OTHER_LINES_PER_COMMAND
  }
  // The rest is for blocks with no `sh` label. One that starts with prose is kept if at least half of its judged lines
  // are commands, since prose may introduce them. After other text or an unlikely line, it takes more than half.
  // Plausible lines count for neither side in those two cases.
  if (firstVerdict === 'prose') return commands < others + unlikely
  if (firstVerdict !== 'plausible') return commands <= others + unlikely
  if (commands > 0) return commands + plausible <= others + unlikely
  if (introduction === 'commands') return false
  return introduction === 'fileContents' || others + unlikely > 0
}

/**
 * Picks the commands out of a block that has no prompts. It drops each line that is clearly other text, and also the
 * doubtful lines that follow one, since they are probably more of the same output or table.
 */
function keepCommands(candidates: readonly Candidate[], { lines, labelKind }: ShellBlock): CommandSpan[] {
  const spans: CommandSpan[] = []
  // This is what the lines just before were. A blank line or a comment resets it, unless the next line is indented.
  let state: 'commands' | 'otherText' | 'table' = 'commands'
  for (const { span, verdict } of candidates) {
    const line = lines[span.first]!
    if (isBlankOrComment(lines[span.first - 1] ?? '') && !/^\s/.test(line)) state = 'commands'
    const isOther = isOtherText(verdict) || (verdict === 'unlikely' && labelKind !== 'shell')
    if (isTableHeader(line)) state = 'table'
    else if (isOther && state === 'commands' && verdict !== 'prose' && verdict !== 'usage') state = 'otherText'
    if (isOther) continue

    const isTableRow = state === 'table' && (countColumns(line) > 1 || verdict !== 'command')
    const isDoubtful = labelKind === 'shell' ? verdict === 'unlikely' || /^\s/.test(line) : true
    if (isTableRow || (state === 'otherText' && verdict !== 'command' && isDoubtful)) continue
    state = 'commands'
    spans.push(span)
  }
  return spans
}

/**
 * Makes the result for a block whose commands stand after prompts. `prompted` says that the prompts leave no doubt.
 * `doubtful` has a run of several blocks skip this one by default.
 */
function fromTranscript(
  spans: CommandSpan[],
  evidence: Pick<BlockCommands, 'prompted' | 'doubtful' | 'uncertainLines'>,
): BlockCommands {
  return spans.length > 0 ? { spans, ...evidence } : notRunnable('it has no command after its prompts')
}

/**
 * Finds the commands of a block that has no sure prompt, such as `$ `. It may have doubtful ones, such as `% ` or `# `.
 */
function splitWithoutSurePrompts(block: ShellBlock, candidates: readonly Candidate[]): BlockCommands {
  const { lines, labelKind } = block
  const introduction = readIntroduction(block.introduction)
  const openingPrompt = candidates[0] && confirmedPromptOf(lines[candidates[0].span.first]!, block, introduction)
  if (openingPrompt) return fromTranscript(splitTranscript(lines, openingPrompt), {})
  const rootPrompt = labelKind === 'shell' ? undefined : rootPromptOf(block)
  if (rootPrompt) {
    return fromTranscript(splitTranscript(lines, rootPrompt), { prompted: true, doubtful: labelKind === 'unlabelled' })
  }
  if (labelKind === 'text') {
    const leavesNoDoubt = introduction === 'commands' && candidates.every(({ verdict }) => verdict === 'command')
    if (!leavesNoDoubt) return notRunnable('it is labelled as text')
  }

  if (candidates.length === 0) return notRunnable('it has only comments')
  const spans = isBlockOfOtherText(candidates, block, introduction) ? [] : keepCommands(candidates, block)
  // A command keeps its leading spaces, since they keep it out of the shell's history.
  if (spans.length > 0) return { spans: withLeadingSpaces(spans, lines) }
  if (introduction === 'fileContents') return notRunnable('it looks like the contents of a file')
  const otherText = introduction === 'output' ? undefined : candidates.map(({ verdict }) => verdict).find(isOtherText)
  return notRunnable(REASONS[otherText ?? 'output'])
}

/** What a user types to leave a program. */
const LEAVES_PROGRAM = /^(\\q|\.?(quit|exit)|bye|save);?$/i

/**
 * Finds the shell commands of a block that shows a program's prompts, but not the shell's. They stand before the
 * program's first prompt or after the input that leaves it, as `sqlite3 app.db` stands before `sqlite> .tables`.
 */
function commandsAroundInput(block: ShellBlock, inputs: readonly CommandSpan[]): CommandSpan[] {
  const exitLines = new Set(inputs.filter(({ text }) => LEAVES_PROGRAM.test(text)).map(({ last }) => last))
  let isInProgram = false
  const lines = block.lines.map((line, index) => {
    isInProgram ||= hasPrompt(line)
    const shellLine = isInProgram ? '' : line
    if (exitLines.has(index)) isInProgram = false
    return shellLine
  })
  const outside = { ...block, lines }
  const { candidates, hasPrompts } = candidatesUpToPrompt(outside)
  if (hasPrompts) return []
  // Programs print a banner before their first prompt, so a merely plausible line counts only in an `sh` block.
  const isLikely = ({ verdict }: Candidate): boolean =>
    verdict === 'command' || (verdict === 'plausible' && block.labelKind === 'shell')
  const likely = new Set(candidates.filter(isLikely).map(({ span }) => span))
  return keepCommands(candidates, outside).filter((span) => likely.has(span))
}

/**
 * Judges the lines before a transcript's first prompt. They cannot be a command's output, so they may be commands. The
 * sure ones in an `sh` block are sent, and the other possible ones are reported as `uncertainLines`.
 */
function linesBeforePrompts(block: ShellBlock): { spans: CommandSpan[]; uncertainLines: number[] } {
  const { labelKind } = block
  const candidates = candidatesUpToPrompt(block).candidates.filter(({ verdict }) => !isOtherText(verdict))
  const isCommand = ({ verdict }: Candidate): boolean => labelKind === 'shell' && verdict === 'command'
  return {
    spans: candidates.filter(isCommand).map(({ span }) => span),
    uncertainLines: candidates.filter((candidate) => !isCommand(candidate)).map(({ span }) => span.first),
  }
}

/**
 * Finds the lines after the first prompt that have none themselves, but that look just like commands, such as a `cd`
 * whose `$ ` was forgotten. They may be output, so they are not sent. In a block labelled `sh`, the user is told of them.
 */
function commandLikeOutput(
  { lines, labelKind, documentPrograms }: ShellBlock,
  spans: readonly CommandSpan[],
): number[] {
  if (labelKind !== 'shell') return []
  const found: number[] = []
  for (const [position, { last }] of spans.entries()) {
    const nextStart = spans[position + 1]?.first ?? lines.length
    for (let index = last + 1; index < nextStart; index++) {
      const line = lines[index]!
      if (isBlankOrComment(line) || hasPrompt(line)) continue
      if (judgeLineAt(lines, index, documentPrograms) === 'command') found.push(index)
    }
  }
  return found
}

/** Finds the commands of a block in which some line has a shell's sure prompt, or the prompt of a program. */
function splitWithPrompts(block: ShellBlock): BlockCommands {
  const hasSurePrompts = block.lines.some((line) => SHELL_PROMPT.test(line))
  // A doubtful prompt, such as `% `, can stand before the command that starts a program with prompts of its own.
  const firstLine = block.lines.find((line) => !isBlankOrComment(line))!
  const mayHaveDoubtfulPrompt = !hasSurePrompts && !hasPrompt(firstLine)
  const openingPrompt = mayHaveDoubtfulPrompt
    ? confirmedPromptOf(firstLine, block, readIntroduction(block.introduction))
    : undefined
  // This tracks logins such as `$ sudo -i`, inside which a `# ` is a prompt and not a comment.
  const logins = new LoginPrompts(block.lines)
  const spans = splitTranscript(block.lines, openingPrompt ?? SHELL_PROMPT, logins)
  const hasShellPrompts = hasSurePrompts || openingPrompt !== undefined
  const around = hasShellPrompts ? [] : commandsAroundInput(block, spans)
  const before = hasSurePrompts ? linesBeforePrompts(block) : { spans: [], uncertainLines: [] }
  // A here-document before the first prompt may hold lines that look like prompts.
  const afterUnprompted = spans.filter(({ first }) => first > (before.spans.at(-1)?.last ?? -1))
  const inOrder = [...before.spans, ...afterUnprompted, ...around].sort((a, b) => a.first - b.first)
  const between = hasSurePrompts ? commandLikeOutput(block, afterUnprompted) : []
  const uncertainLines = [...before.uncertainLines, ...logins.uncertainLines, ...between].sort((a, b) => a - b)
  return fromTranscript(inOrder, { prompted: around.length === 0, uncertainLines })
}

/** Finds a block's commands, or the reason why it has none. */
export function splitShellBlock(block: ShellBlock): BlockCommands {
  const { candidates, hasPrompts } = candidatesUpToPrompt(block)
  const commands = hasPrompts ? splitWithPrompts(block) : splitWithoutSurePrompts(block, candidates)
  // An author may label a block as text so that nothing runs it. So a run of several blocks skips it by default.
  return block.labelKind === 'text' ? { ...commands, doubtful: true } : commands
}
