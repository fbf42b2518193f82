/** The entry of the bundle that runs lines which need no daemon. */
import { causeOf, Failure } from '../../base/errors.ts'
import { readUserFile } from '../../base/user-file.ts'
import { visibleLines } from '../../text/visible.ts'
import { parseArguments, runLocalStep } from '../line.ts'
import type { Shell } from './define.ts'

/** Resolves to the exit code, or to nothing if the line needs the daemon after all. */
export async function runLocal(argv: readonly string[], shell: Shell): Promise<number | undefined> {
  try {
    const { steps, options } = parseArguments(argv, (name) => readUserFile(name, 1).text)
    const locals = steps.filter((step) => 'local' in step)
    if (locals.length === 0 || locals.length < steps.length) return undefined
    for (const step of locals) {
      const code = await runLocalStep(step, shell, options)
      if (code !== 0) return code
    }
    return 0
  } catch (error) {
    shell.printError(`wtx: ${visibleLines(causeOf(error))}\n`)
    return error instanceof Failure ? error.exitCode : 1
  }
}
