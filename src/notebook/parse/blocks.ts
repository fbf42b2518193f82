/**
 * Makes a document's blocks and commands from the code in its outline, the list of the file's headings, paragraphs and
 * code. A block's label is the language after its fence, such as `sh`. A command's `inputFor` names the program that
 * it is typed into, such as `psql`, and is absent for a shell's command.
 */
import { commandsOfCode } from './commands/block.ts'
import { shownOutputs } from './commands/shown-output.ts'
import { isBlankOrComment, type BlockCommands, type CommandSpan } from './commands/span.ts'
import { sqlPlaceholders } from './commands/sql.ts'
import { languageOf } from './languages.ts'
import { LeftLogins } from './left-logins.ts'
import { generatedName, isTrue } from './metadata.ts'
import {
  firstIndexFromLine,
  type CodeBlock,
  type Heading,
  type NotebookCommand,
  type Placeholder,
  type Tab,
} from './model.ts'
import { numberBlocks, uniqueNamer } from './numbering.ts'
import type { Code, Container, Element, Outline } from './outline.ts'
import { readsSql } from './program-prompts.ts'
import { examineCommand, type CommandFacts } from './shell/examine.ts'
import { isLiteralText, placeholderMatches } from './shell/placeholder-patterns.ts'

interface FoundCode {
  readonly code: Code
  readonly line: number
  /** What the code stands inside, such as a list item, a call-out or a document's tab. */
  readonly containers: readonly Container[]
  /** The paragraph or heading before it. */
  readonly introduction: string
}

const NONE: readonly never[] = []

function findCode(elements: readonly Element[]): FoundCode[] {
  const found: FoundCode[] = []
  let introduction = ''
  for (const { content, line, containers } of elements) {
    if (content.kind === 'code') found.push({ code: content.code, line, containers, introduction })
    introduction = 'text' in content ? content.text : ''
  }
  return found
}

function hasShellLabel({ label }: Code): boolean {
  const labelKind = languageOf(label)?.labelKind
  return labelKind === 'shell' || labelKind === 'console'
}

/**
 * Divides each block into commands. The labelled blocks go first, because the programs that they run are evidence about
 * the unlabelled ones.
 */
function divideIntoCommands(found: readonly FoundCode[]): BlockCommands[] {
  const documentPrograms = new Set<string>()
  const noPrograms = new Set<string>()
  const labelled = found.map(({ code, introduction }) => {
    if (code.label === '') return undefined
    const commands = commandsOfCode(code, { introduction, documentPrograms: noPrograms })
    for (const { text, inputFor } of hasShellLabel(code) ? commands.spans : NONE) {
      // This captures the `mytool` of `mytool build` or `sudo mytool build`. A word with no argument is not counted.
      const program = /^ *(?:sudo )?([a-z][\w.-]*) \S/.exec(text)?.[1]
      if (program && !inputFor) documentPrograms.add(program)
    }
    return commands
  })
  return found.map(
    ({ code, introduction }, index) => labelled[index] ?? commandsOfCode(code, { introduction, documentPrograms }),
  )
}

/**
 * Finds the placeholders in the input for a program other than a shell. Programming languages and debuggers have their
 * own uses for angle brackets and braces, so their statements have none.
 */
function placeholdersOfInput(text: string, inputFor: string): readonly Placeholder[] {
  if (readsSql(inputFor)) return sqlPlaceholders(text)
  if (/^(python|node|ruby|gdb|lldb|pdb)$/.test(inputFor)) return NONE
  // `joinedAngles` is a name in angle brackets that touches the word before it, as in `v<version>`.
  // `isLiteralText` picks out what stands for itself, such as `<none>` or `<TAB>`.
  const matches = placeholderMatches(text).filter((match) => match.form !== 'joinedAngles' && !isLiteralText(match))
  // Each program quotes in its own way, so only a value that needs no quotes is safe.
  return matches.map(({ name, start, end }) => ({ name, start, end, within: 'literal', accepts: 'plainWords' }))
}

/** Finds what a run needs to know of one command, such as its placeholders. */
function factsOf({ text, inputFor }: CommandSpan, { language }: BlockCommands): CommandFacts & { inputFor?: string } {
  if (inputFor === undefined) return language?.syntax === 'posix' ? examineCommand(text) : {}
  const placeholders = placeholdersOfInput(text, inputFor)
  return placeholders.length > 0 ? { inputFor, placeholders } : { inputFor }
}

/**
 * Looks at the commands with here-documents again, now that the names of all the file's placeholders are known. In a
 * here-document `<host>` is taken for markup, unless another command has it as a placeholder.
 */
function withSharedPlaceholders(commands: NotebookCommand[]): NotebookCommand[] {
  const names = new Set(commands.flatMap(({ placeholders = NONE }) => placeholders.map(({ name }) => name)))
  if (names.size === 0) return commands
  return commands.map((command) => {
    // `posixOnly` marks a shell command with syntax that fish lacks, such as a here-document.
    const hasHeredoc = command.posixOnly && command.text.includes('<<')
    return hasHeredoc ? { ...command, ...examineCommand(command.text, names) } : command
  })
}

/**
 * Returns the file's line numbers of the lines that might be commands, but are not sent. A run tells the user of them.
 *
 * In a transcript (a block with prompts) they are its `uncertainLines`. In a block with no prompts, wtx can only guess
 * which lines are output, so they are all the lines that are not commands, comments or blank.
 */
function unsentLinesOf(code: Code, { spans, prompted, language, uncertainLines }: BlockCommands): number[] | undefined {
  if (prompted && uncertainLines?.length) return uncertainLines.map((index) => code.line + index)
  if (prompted || spans.length === 0 || language?.syntax !== 'posix') return undefined
  const unsent: number[] = []
  let next = 0
  // The extra span, just past the block's end, makes the loop collect the lines after the last command too.
  for (const { first, last } of [...spans, { first: code.lines.length, last: code.lines.length }]) {
    for (let index = next; index < first; index++) {
      if (!isBlankOrComment(code.lines[index]!)) unsent.push(code.line + index)
    }
    next = last + 1
  }
  return unsent.length > 0 ? unsent : undefined
}

/** Says why a run of several blocks skips this one, if it does. */
function whyLeftOut(code: Code, commands: BlockCommands, { fileLabelsShell = false }): CodeBlock['leftOut'] {
  const { label, attributes } = code
  if (isTrue(attributes.excludeFromRunAll)) return 'excluded'
  // The block is inside a condition or a comment, so the document's readers may never see it.
  if (code.inactive) return code.inactive
  if (attributes.name || attributes.interpreter) return undefined
  // An author who labels shell blocks probably had a reason not to label this one.
  const mayBeOutput = fileLabelsShell && label === '' && !commands.prompted
  // Commands are `doubtful` when the evidence for them is weak, as in a block that is labelled `text`.
  return mayBeOutput || commands.doubtful ? 'unlabelled' : undefined
}

function tabsOf(containers: readonly Container[]): readonly Tab[] {
  const tabs = containers.filter((container) => container.kind === 'tab')
  return tabs.length > 0 ? tabs.map(({ group, label }) => ({ group, label })) : NONE
}

/**
 * Returns the blocks and their commands. `blockIds` has the id of each piece of code, in the outline's order.
 * `wholeFileName` is the name of the only block of a file that is all code.
 */
export function readBlocks(
  outline: Outline,
  headings: readonly Heading[],
  wholeFileName: string | undefined,
): { blocks: CodeBlock[]; commands: NotebookCommand[]; blockIds: number[] } {
  const found = findCode(outline.elements)
  const divided = divideIntoCommands(found)
  const fileLabelsShell = found.some(({ code }) => hasShellLabel(code))
  const { identities, retired } = numberBlocks(
    found.map(({ code, line }) => ({
      line,
      label: code.label,
      name: wholeFileName ?? (code.attributes.name || generatedName(code.lines)),
    })),
    outline.listedBlocks,
  )
  // `firstIndexFromLine` finds the first heading at or after the line, so the one before that starts its section.
  const sectionAt = (line: number): string | null => headings[firstIndexFromLine(headings, line) - 1]?.title ?? null
  const uniqueKey = uniqueNamer({ firstSuffix: 2 })
  const blocks: CodeBlock[] = []
  const commands: NotebookCommand[] = []
  const leftLogins = new LeftLogins()

  found.forEach(({ code, line, containers }, index) => {
    const { id, name } = identities[index]!
    const blockCommands = divided[index]!
    const outputs = blockCommands.prompted ? shownOutputs(code.lines, blockCommands.spans) : undefined
    for (const [spanIndex, span] of blockCommands.spans.entries()) {
      const textAndLine = { text: span.text, line: code.line + span.first }
      // This is the login, such as an `ssh`, that the block's prompts show to have ended before this command.
      const leftLogin = span.inputFor ? undefined : leftLogins.follow(textAndLine, span.prompt)
      commands.push({
        text: span.text,
        key: uniqueKey(`${span.text}\n`),
        block: id,
        line: code.line + span.first,
        lastLine: code.line + span.last,
        ...(outputs && { shownOutput: outputs[spanIndex] }),
        ...(span.refusal && { refusal: span.refusal }),
        ...(leftLogin && { leftLogin }),
        ...factsOf(span, blockCommands),
      })
    }
    const runnable = blockCommands.spans.length > 0
    const leftOut = whyLeftOut(code, blockCommands, { fileLabelsShell })
    const directories = [outline.frontMatter?.values.cwd, code.attributes.cwd].filter((cwd): cwd is string => !!cwd)
    blocks.push({
      id,
      name,
      named: !!code.attributes.name,
      language: code.label,
      section: sectionAt(line),
      line,
      runnable,
      inRuns: leftOut === undefined,
      leftOut: runnable ? leftOut : undefined,
      whyNotRunnable: runnable ? undefined : (blockCommands.whyNotRunnable ?? 'it has no commands'),
      unsentLines: unsentLinesOf(code, blockCommands),
      tabs: tabsOf(containers),
      interpreter: blockCommands.language?.interpreter,
      repl: blockCommands.language?.repl,
      prompted: blockCommands.prompted ?? false,
      cwd: directories.length > 0 ? directories : NONE,
      ...(isTrue(code.attributes.background) && { background: true }),
      ...(code.attributes.ready && { ready: code.attributes.ready }),
    })
  })
  // A retired block is an entry that only keeps its id taken, so that the later blocks keep theirs. See numbering.ts.
  for (const { id, name, label, line } of retired) {
    blocks.push({
      id,
      name,
      named: false,
      language: label,
      section: sectionAt(line),
      line,
      runnable: false,
      inRuns: false,
      whyNotRunnable: 'it is the text of a call-out or a tab',
      retired: true,
      tabs: NONE,
      prompted: false,
      cwd: NONE,
    })
  }
  return {
    blocks: blocks.sort((a, b) => a.id - b.id),
    commands: withSharedPlaceholders(commands),
    blockIds: identities.map(({ id }) => id),
  }
}
