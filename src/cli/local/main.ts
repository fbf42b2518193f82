/** The entry point of the bundle that the client loads for a command line which may need no daemon. */
import { causeOf, Failure } from '../../base/errors.ts'
import { readUserFile } from '../../base/user-file.ts'
import { visibleLines } from '../../text/visible.ts'
import { parseArguments } from '../line.ts'
import { runLocalCall } from '../run-local-call.ts'
import type { LocalCaller } from './define.ts'

/** The largest file of commands that `-f FILE` reads. */
const MAX_COMMAND_FILE_MB = 1

/** Resolves to the line's exit code, or to nothing if the line needs the daemon after all. */
export async function runLocal(argv: readonly string[], caller: LocalCaller): Promise<number | undefined> {
  try {
    const { commands, options } = parseArguments(argv, (name) => readUserFile(name, MAX_COMMAND_FILE_MB).text)
    const localCalls = commands.filter((entry) => 'local' in entry)
    const isAllLocal = commands.length > 0 && localCalls.length === commands.length
    if (!isAllLocal) return undefined

    for (const call of localCalls) {
      const exitCode = await runLocalCall(call, caller, options)
      if (exitCode !== 0) return exitCode
    }
    return 0
  } catch (error) {
    caller.printError(`wtx: ${visibleLines(causeOf(error))}\n`)
    return error instanceof Failure ? error.exitCode : 1
  }
}
