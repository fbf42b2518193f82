/** Reading and running a notebook with no daemon. */
import { dirname, relative } from 'node:path'
import { didYouMean, Failure, UsageError } from '../../base/errors.ts'
import { withTimeLimit } from '../../base/time-limit.ts'
import type * as Parser from '../../notebook/parse/document.ts'
import { revealed } from '../../notebook/parse/hidden.ts'
import { parsingTimeLimit, type Document } from '../../notebook/parse/model.ts'
import { fill, readValues, unsetNames } from '../../notebook/parse/placeholder-values.ts'
import { select } from '../../notebook/parse/selection.ts'
import { load, locate, type Loaded } from '../../notebook/parse/source.ts'
import { ScriptShell } from '../../notebook/run/script-shell.ts'
import { shellLine, stepsOf, type Step } from '../../notebook/run/steps.ts'
import { formatDuration } from '../../notebook/view/rows.ts'
import { loadBundle } from '../../protocol/installation.ts'
import { formatJson, formatListing, plural } from '../../text/table.ts'
import { visible } from '../../text/visible.ts'
import { defineCommand, type Shell } from './define.ts'

export async function readDocument(
  name: string,
  { cwd }: Pick<Shell, 'cwd'>,
): Promise<{ source: Loaded; document: Document }> {
  const source = await load(locate(name, cwd))
  const { parseDocument } = loadBundle<typeof Parser>('document')
  return {
    source,
    ...withTimeLimit(parsingTimeLimit(source), `cannot read ${source.name}: it takes too long to parse`, () =>
      parseDocument(source),
    ),
  }
}

/** Each line that a shell is given, with the step that it starts at. */
function* linesOf(steps: readonly Step[], shell: string): Generator<{ text: string; step: Step; left: number }> {
  for (let at = 0; at < steps.length;) {
    const { text, count } = shellLine(steps[at]!.block.interpreter ? steps.slice(at) : [steps[at]!], shell)
    yield { text, step: steps[at]!, left: steps.length - (at += count) }
  }
}

async function runSteps(
  steps: readonly Step[],
  script: ScriptShell,
  label: string,
  { printError }: Shell,
): Promise<number> {
  const started = Date.now()
  let count = 0
  for (const { text, step, left } of linesOf(steps, script.name)) {
    const place = `${label}:${step.command.line}`
    printError(`[${++count}] ${place}\n${revealed(text).replace(/^/gm, (_, at: number) => (at === 0 ? '$ ' : '> '))}\n`)
    const code = await script.run(text)
    if (code !== 0) {
      printError(`✗ ${place}: exit code ${code}\n`)
      return code
    }
    if (script.ended && left > 0 && !step.command.endsShell)
      throw new Failure(`${place}: the shell ended here, so ${plural(left, 'command')} did not run`)
    if (script.ended) {
      printError(`✓ ${place} ended the shell${left > 0 ? `, so ${plural(left, 'command')} did not run` : ''}\n`)
      return 0
    }
  }
  printError(`✓ ${plural(count, 'command')} in ${formatDuration(Date.now() - started)}\n`)
  return 0
}

export const notebookCommands = [
  defineCommand({
    names: ['blocks'],
    doc: "List a file's code blocks.",
    operands: 'FILE',
    completes: 'file',
    flags: { json: { doc: 'As JSON, with the commands of each.' } },
    examples: ['blocks README.md'],
    async run(shell, { json }, [name]) {
      const { document } = await readDocument(name!, shell)
      const rows = document.blocks.map(({ id, name, language, section, line, runnable }) => ({
        id,
        name,
        language,
        section,
        line,
        runnable,
        commands: [] as string[],
      }))
      for (const { block, text } of document.commands) rows[block - 1]!.commands.push(text)
      shell.print(
        json ? formatJson(rows) : formatListing(rows, ['id', 'name', 'language', 'line', 'runnable', 'section'], false),
      )
    },
  }),

  defineCommand({
    names: ['run'],
    doc: "Run a file's commands in one shell that starts in its folder. The first failure stops it.",
    operands: 'FILE',
    completes: 'file',
    standsAlone: true,
    flags: {
      block: {
        value: 'ID|NAME',
        many: true,
        completes: 'block',
        doc: 'Only this block. It may be given several times.',
      },
      section: { value: 'TITLE', completes: 'section', doc: 'Only the blocks under this heading.' },
      from: { value: 'ID', completes: 'block', doc: 'The blocks from this one on.' },
      set: { value: 'NAME=VALUE', many: true, doc: 'A value for a placeholder.' },
      dryRun: { doc: 'Print the commands, and run nothing.' },
      yes: { doc: 'Run commands that come from an address.' },
    },
    examples: ['run README.md --section Install', 'run deploy.md --set region=eu-west-1 --dry-run'],
    async run(shell, { block: blocks, section, from, set = [], dryRun, yes }, [name]) {
      if (blocks && (section ?? from) !== undefined)
        throw new UsageError('--block cannot be given together with --section or --from')
      const values = readValues(set)
      const { source, document } = await readDocument(name!, shell)
      const label = visible(
        source.file && shell.cwd && !name!.startsWith('/') ? relative(shell.cwd, source.name) : source.name,
      )
      const commands = select(document, { blocks, section, from })
      const unset = unsetNames(commands, values)
      if (unset.length > 0) {
        const { line } = commands.find((command) => unsetNames([command], values).length > 0)!
        throw new Failure(
          `${label}:${line}: a placeholder has no value; give ${unset.map((each) => `--set ${each}=VALUE`).join(' ')}`,
        )
      }
      const known = unsetNames(document.commands, new Map())
      for (const unused of [...values.keys()].filter((each) => !known.includes(each)))
        shell.printError(`wtx: ${label} has no placeholder "${visible(unused)}".${didYouMean(unused, known)}\n`)
      const folder = source.file ? dirname(source.name) : (shell.cwd ?? '/')
      const steps = stepsOf(document, commands, (command) => fill(command, values, label), folder)
      if (dryRun)
        return shell.print([...linesOf(steps, document.shell ?? 'bash')].map(({ text }) => `${text}\n`).join(''))
      if (steps.length === 0)
        return shell.printError(`${label} has no command to run${section === undefined ? '' : ' in that section'}\n`)
      if (!source.file && !yes && !shell.yes)
        throw new Failure(`${label} comes from the network; read it with --dry-run, then run it with --yes`)

      const script = new ScriptShell(
        document.shell,
        folder,
        shell.env,
        shell.direct ? 'inherit' : { stdout: shell.print, stderr: shell.printError },
      )
      try {
        return await runSteps(steps, script, label, shell)
      } finally {
        await script.close()
      }
    },
  }),
]
