/** Decides which lines of a shell, console or unlabelled block are commands, from all the evidence that there is. */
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
  /** What the label promises: commands (`sh`), commands among output (`console`), nothing, or only `text`. */
  readonly promise: 'commands' | 'transcript' | 'nothing' | 'text'
  /** The paragraph before the block. */
  readonly introduction: string
  /** The programs that the document runs in blocks that leave no doubt. */
  readonly ownPrograms: ReadonlySet<string>
}

/** A line that could start a command, with the lines that would belong to that command. */
interface Candidate {
  readonly span: CommandSpan
  readonly verdict: Verdict
}

const REASONS: Readonly<Record<OtherText, string>> = {
  output: 'it looks like output',
  data: 'it looks like data',
  code: 'it looks like code in another language',
  prose: 'it looks like prose',
  usage: 'it describes how a command is used',
}

/** Judges each line in turn. It stops at a prompt, unless that is inside a command, as in a here-document. */
function candidatesUpToPrompt(block: ShellBlock): { candidates: Candidate[]; hasPrompts: boolean } {
  const { lines, promise } = block
  const candidates: Candidate[] = []
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index]!
    if (isBlankOrComment(line)) continue
    if (hasPrompt(line)) return { candidates, hasPrompts: true }
    const verdict = judgeLineAt(lines, index, block.ownPrograms)
    // An apostrophe in a line of output must not join the lines after it to that line.
    const isCommand = verdict === 'unlikely' ? promise === 'commands' : !isOtherText(verdict)
    const mayContinue = isCommand || line.endsWith('\\')
    const span = mayContinue ? commandAt(lines, index) : { text: line, first: index, last: index }
    candidates.push({ span, verdict })
    index = span.last
  }
  return { candidates, hasPrompts: false }
}

/** Fewer names than this, one to a line, could be as many commands. */
const MIN_LIST_LENGTH = 3

function isListOfNames(candidates: readonly Candidate[]): boolean {
  const isOneWord = ({ span }: Candidate): boolean => /^\s*[^\s=]+$/.test(span.text)
  const commands = countOf(candidates, (verdict) => verdict === 'command')
  return candidates.length >= MIN_LIST_LENGTH && candidates.every(isOneWord) && commands * 2 < candidates.length
}

function countOf(candidates: readonly Candidate[], matches: (verdict: Verdict) => boolean): number {
  return candidates.reduce((count, { verdict }) => count + Number(matches(verdict)), 0)
}

/** In a labelled block, other text outweighs the commands among it only when there is this much more of it. */
const OTHER_LINES_PER_COMMAND = 3

/** Whether the block as a whole is something other than commands. */
function isOtherBlock(candidates: readonly Candidate[], { promise }: ShellBlock, introduction: Introduction): boolean {
  const opening = candidates[0]!.verdict
  const commands = countOf(candidates, (verdict) => verdict === 'command')
  const plausible = countOf(candidates, (verdict) => verdict === 'plausible')
  const others = countOf(candidates, isOtherText)
  const unlikely = candidates.length - commands - plausible - others
  if (promise !== 'commands' && isListOfNames(candidates)) return true
  if (opening === 'command') return false
  const announcesOutput = introduction === 'output' || (introduction === 'effect' && promise !== 'commands')
  if (announcesOutput && (commands === 0 || opening !== 'plausible')) return true
  // A list of flags cannot be run, although each line alone could have lost the backslash before it.
  if (commands === 0 && /^\s*-/.test(candidates[0]!.span.text)) return true
  if (promise === 'commands') {
    const opensAsOther = isOtherText(opening) && opening !== 'prose' && opening !== 'usage'
    return opensAsOther && others >= plausible && others > commands * OTHER_LINES_PER_COMMAND
  }
  // A line of prose may introduce the commands of a block, but other text at its start is what the block is.
  if (opening === 'prose') return commands < others + unlikely
  if (opening !== 'plausible') return commands <= others + unlikely
  if (commands > 0) return commands + plausible <= others + unlikely
  if (introduction === 'commands') return false
  return introduction === 'fileContents' || others + unlikely > 0
}

/** Drops the lines that are plainly something else, and the doubtful ones that carry on from those. */
function keepCommands(candidates: readonly Candidate[], { lines, promise }: ShellBlock): CommandSpan[] {
  const spans: CommandSpan[] = []
  let state: 'commands' | 'otherText' | 'table' = 'commands'
  for (const { span, verdict } of candidates) {
    const line = lines[span.first]!
    if (isBlankOrComment(lines[span.first - 1] ?? '') && !/^\s/.test(line)) state = 'commands'
    const isOther = isOtherText(verdict) || (verdict === 'unlikely' && promise !== 'commands')
    if (isTableHeader(line)) state = 'table'
    else if (isOther && state === 'commands' && verdict !== 'prose' && verdict !== 'usage') state = 'otherText'
    if (isOther) continue

    const isTableRow = state === 'table' && (countColumns(line) > 1 || verdict !== 'command')
    const isDoubtful = promise === 'commands' ? verdict === 'unlikely' || /^\s/.test(line) : true
    if (isTableRow || (state === 'otherText' && verdict !== 'command' && isDoubtful)) continue
    state = 'commands'
    spans.push(span)
  }
  return spans
}

function fromTranscript(
  spans: CommandSpan[],
  evidence: Pick<BlockCommands, 'prompted' | 'doubtful' | 'passedOver'>,
): BlockCommands {
  return spans.length > 0 ? { spans, ...evidence } : notRunnable('it has no command after its prompts')
}

/** The commands of a block in which no line has a prompt that leaves no doubt. */
function splitWithoutSurePrompts(block: ShellBlock, candidates: readonly Candidate[]): BlockCommands {
  const { lines, promise } = block
  const introduction = readIntroduction(block.introduction)
  const openingPrompt = candidates[0] && confirmedPromptOf(lines[candidates[0].span.first]!, block, introduction)
  if (openingPrompt) return fromTranscript(splitTranscript(lines, openingPrompt), {})
  const rootPrompt = promise === 'commands' ? undefined : rootPromptOf(block)
  if (rootPrompt) {
    return fromTranscript(splitTranscript(lines, rootPrompt), { prompted: true, doubtful: promise === 'nothing' })
  }
  if (promise === 'text') {
    const leavesNoDoubt = introduction === 'commands' && candidates.every(({ verdict }) => verdict === 'command')
    if (!leavesNoDoubt) return notRunnable('it is labelled as text')
  }

  if (candidates.length === 0) return notRunnable('it has only comments')
  const spans = isOtherBlock(candidates, block, introduction) ? [] : keepCommands(candidates, block)
  if (spans.length > 0) return { spans: withLeadingSpaces(spans, lines) }
  if (introduction === 'fileContents') return notRunnable('it looks like the contents of a file')
  const otherText = introduction === 'output' ? undefined : candidates.map(({ verdict }) => verdict).find(isOtherText)
  return notRunnable(REASONS[otherText ?? 'output'])
}

/** What a user types to leave a program. */
const LEAVES_PROGRAM = /^(\\q|\.?(quit|exit)|bye|save);?$/i

/** A block may show a program's prompts but not the shell's. These are its commands before and after that program. */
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
  // Programs print a banner before their first prompt, so only a label makes a doubtful line a command here.
  const isLikely = ({ verdict }: Candidate): boolean =>
    verdict === 'command' || (verdict === 'plausible' && block.promise === 'commands')
  const likely = new Set(candidates.filter(isLikely).map(({ span }) => span))
  return keepCommands(candidates, outside).filter((span) => likely.has(span))
}

/** The lines before a transcript's first prompt are no command's output, so they may be commands themselves. */
function linesBeforePrompts(block: ShellBlock): { spans: CommandSpan[]; passedOver: number[] } {
  const { promise } = block
  const candidates = candidatesUpToPrompt(block).candidates.filter(({ verdict }) => !isOtherText(verdict))
  const isCommand = ({ verdict }: Candidate): boolean => promise === 'commands' && verdict === 'command'
  return {
    spans: candidates.filter(isCommand).map(({ span }) => span),
    passedOver: candidates.filter((candidate) => !isCommand(candidate)).map(({ span }) => span.first),
  }
}

function splitWithPrompts(block: ShellBlock): BlockCommands {
  const hasSurePrompts = block.lines.some((line) => SHELL_PROMPT.test(line))
  // A doubtful prompt, such as `% `, can stand before the command that starts a program with prompts of its own.
  const firstLine = block.lines.find((line) => !isBlankOrComment(line))!
  const isOwnLine = !hasSurePrompts && !hasPrompt(firstLine)
  const openingPrompt = isOwnLine
    ? confirmedPromptOf(firstLine, block, readIntroduction(block.introduction))
    : undefined
  const logins = new LoginPrompts(block.lines)
  const spans = splitTranscript(block.lines, openingPrompt ?? SHELL_PROMPT, logins)
  const hasShellPrompts = hasSurePrompts || openingPrompt !== undefined
  const around = hasShellPrompts ? [] : commandsAroundInput(block, spans)
  const before = hasSurePrompts ? linesBeforePrompts(block) : { spans: [], passedOver: [] }
  // A here-document before the first prompt may hold lines that look like prompts.
  const afterUnprompted = spans.filter(({ first }) => first > (before.spans.at(-1)?.last ?? -1))
  const inOrder = [...before.spans, ...afterUnprompted, ...around].sort((a, b) => a.first - b.first)
  const passedOver = [...before.passedOver, ...logins.passedOver]
  return fromTranscript(inOrder, { prompted: around.length === 0, passedOver })
}

export function splitShellBlock(block: ShellBlock): BlockCommands {
  const { candidates, hasPrompts } = candidatesUpToPrompt(block)
  const commands = hasPrompts ? splitWithPrompts(block) : splitWithoutSurePrompts(block, candidates)
  // An author may label a block as text so that nothing runs it.
  return block.promise === 'text' ? { ...commands, doubtful: true } : commands
}
