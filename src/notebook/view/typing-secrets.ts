/**
 * Keeps the secrets out of a command that the key `t` types without Enter, or asks the user where that cannot be done.
 */
import { Failure } from '../../base/errors.ts'
import type { Dialogs } from '../../input/dialogs.ts'
import type { Terminal } from '../../terminal/terminal.ts'
import type { NotebookCommand } from '../parse/model.ts'
import { hasKeyboard } from '../run/pane/place.ts'
import { setShellVariables } from '../run/pane/value-handover.ts'
import type { FilledCommand } from '../secrets/conceal.ts'
import { revealQuestion } from '../secrets/reveal.ts'

/** Resolves to the text to type, or to nothing if that would show a secret and the user has said no. */
export async function textToType(
  { inputFor }: Pick<NotebookCommand, 'inputFor'>,
  { text, secrets }: FilledCommand,
  terminal: Terminal,
  user: Dialogs,
): Promise<string | undefined> {
  if (!secrets) return text
  const shell = terminal.shell.innermost
  // To set the secrets, wtx must run a command line of its own, which would drop whatever the user has begun to type.
  // A shell that `mayBeBehind` may still be running a line that was typed ahead.
  const isAtEmptyPrompt = shell.idle && !shell.mayBeBehind && !terminal.hasUnenteredKeys && hasKeyboard(shell, terminal)
  // `inputFor` marks input for a program such as psql, which cannot read a secret from a shell's variable.
  if (inputFor || !isAtEmptyPrompt)
    return (await user.confirm(revealQuestion(secrets))) ? secrets.revealedText : undefined
  // `setShellVariables` sets the secrets as variables in the shell, and `text` only refers to those.
  const problem = await setShellVariables(terminal, shell, { secrets })
  if (problem) throw new Failure(problem)
  return text
}
