/** Goes on with a run in a new pane, when a step such as `npm start` keeps the target's shell busy. */
import { Failure } from '../../base/errors.ts'
import type { Environment } from '../../base/xdg.ts'
import type { Dialogs } from '../../input/dialogs.ts'
import { planNextShell, variablesOfRunningProgram } from '../run/background/next-shell.ts'
import type { Variables } from '../run/background/pane-request.ts'
import type { NotebookHost } from './host.ts'
import type { NotebookRuns } from './notebook-runs.ts'

const UNKNOWN_EXPORTS = 'wtx cannot tell what this shell has exported, so a new one may lack it. Go on there anyway?'

export async function goOnInNewPane(
  { runs, request }: { runs: NotebookRuns; request: { env: Environment } },
  host: NotebookHost,
  user: Dialogs,
): Promise<void> {
  // `holdUp` says what keeps the run from sending its next step.
  const target = runs.holdUp?.target
  if (!target) throw new Failure('no command is waiting for a busy shell')
  const objection = target.objectionToNewPane
  if (objection) throw new Failure(`the run cannot go on in a new pane: ${objection}`)
  if (!runs.canMoveFrom(target)) throw new Failure('only a run on one terminal, which a program holds, can be moved')

  const { terminal } = target
  const variables = variablesOfRunningProgram(terminal)
  if (!variables && !(await user.confirm(UNKNOWN_EXPORTS))) return
  // The program may have ended while the question stood, and the run gone on by itself.
  if (runs.holdUp?.target !== target) return

  const steps = runs.unsentSteps(target)
  // `firstStep` is an extra step, which gives the new shell the old one's variables and directory.
  const { cwd, env, firstStep } = planNextShell(terminal, steps[0]!, variables ?? {})
  const nextTerminal = host.openBeside(terminal, { cwd, env: { ...(request.env as Variables), ...env } })
  runs.move(target, runs.targetFor(nextTerminal), [firstStep, ...steps])
}
