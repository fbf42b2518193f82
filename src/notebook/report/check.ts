/**
 * Carries out `wtx run --check`, which fails a step whose output is not what its transcript shows. A transcript is a
 * block that has commands after prompts, with their output under them.
 */
import { OUTPUT_LEFT_OUT_NOTICE } from '../run/output-recorder.ts'
import type { StepReview } from '../run/run.ts'
import type { Step, Target } from '../run/step.ts'
import type { SecretMask } from '../secrets/mask.ts'
import { printable } from './printable.ts'
import { comparableLines, diffLines, matchesLines } from './transcript-match.ts'

export interface CheckOptions {
  /** The file's name as messages give it. */
  readonly label: string
  readonly mask: SecretMask
  printError(text: string): void
}

const MISMATCH = 'its output is not what the transcript shows'
const TOO_LONG = 'its output is too long to check: wtx keeps only the start and the end of more than 256 KB'

/**
 * Whether `--check` has anything to compare this step's output with. A step with a `directory` is only the `cd` that
 * wtx adds before a block.
 */
export const isCheckable = ({ command, directory }: Step): boolean => !!command.shownOutput && directory === undefined

/**
 * Drops the `# comments` and blank lines at the end of a command's expected output. Such a comment may be output, or
 * may introduce the next command, so the check accepts both readings.
 */
function withoutLastComments(lines: readonly string[]): readonly string[] {
  return lines.slice(0, lines.findLastIndex((line) => !/^\s*(# |$)/.test(line)) + 1)
}

export function checkOutput({ label, mask, printError }: CheckOptions): StepReview<Target> {
  return async (steps, ending, target) => {
    // A background block has no output yet when its step ends.
    if (!isCheckable(steps[0]!) || !ending.output) return ending
    const shown = steps.map(({ command }) => command.shownOutput ?? [])
    const expected = comparableLines(shown.flat())
    const output = await ending.output.text()
    const printed = comparableLines(output.split('\n'))
    const masked = comparableLines(mask.apply(output).split('\n'))
    // The transcript may show a secret either as it is or masked.
    const isAsShown = [expected, comparableLines(shown.flatMap(withoutLastComments))].some(
      (lines) => matchesLines(lines, printed) || matchesLines(lines, masked),
    )
    if (isAsShown) return ending

    // `hasEndedShellOnPurpose` would let a step such as `exit 0` end the run as a success.
    const failure = { ...ending, state: 'failed', hasEndedShellOnPurpose: false } as const
    // The lines that seem to be missing may be in the part that was left out, so a diff would mislead.
    if (output.includes(OUTPUT_LEFT_OUT_NOTICE)) return { ...failure, reason: TOO_LONG }

    const where = target.host === undefined ? '' : ` on ${target.host}`
    const header = [`--- ${label}:${steps[0]!.command.line} as written`, `+++ as printed${where}`]
    printError(printable(`${[...header, ...diffLines(expected, masked)].join('\n')}\n`))
    return { ...failure, reason: MISMATCH }
  }
}
