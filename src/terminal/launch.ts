/** What to start in a terminal, and the checks that it can be started. */
import { accessSync, constants, statSync } from 'node:fs'
import { userInfo } from 'node:os'
import { resolve } from 'node:path'
import { causeOf, Failure } from '../base/errors.ts'
import { refuseIfHanging } from '../base/hanging-paths.ts'
import type { Environment } from '../base/xdg.ts'
import { findProgram } from '../settings/programs.ts'

const FALLBACK_SHELL = '/bin/sh'

export interface Launch {
  /** The program, followed by its arguments. */
  readonly argv: readonly string[]
  readonly cwd: string
  readonly env: Environment
}

export class MissingProgram extends Failure {
  constructor(readonly program: string) {
    super(
      isPath(program)
        ? `there is no program "${program}" that can be run.`
        : `there is no program "${program}" on PATH.`,
    )
  }
}

/** Whether a program is named by its path, rather than by a name to look up on PATH. */
function isPath(program: string): boolean {
  return program.includes('/')
}

/**
 * Throws unless the directory and the program can be used, and otherwise returns the launch. They are checked first
 * because, after the fork, a missing one looks like a program that exited with 1.
 */
export function checkLaunch(launch: Launch): Launch {
  const { argv, cwd, env } = launch
  refuseIfHanging(cwd)
  try {
    if (!statSync(cwd).isDirectory()) throw new Error('not a directory')
    accessSync(cwd, constants.X_OK)
  } catch (error) {
    throw new Failure(`cannot start in ${cwd}: ${causeOf(error)}`)
  }
  const program = argv[0] ?? ''
  const pathOrName = isPath(program) ? resolve(cwd, program) : program
  refuseIfHanging(pathOrName)
  if (!findProgram(pathOrName, env)) throw new MissingProgram(program)
  return launch
}

/** Returns the user's shell: `$SHELL` if that can be run, or else the one in their account, or else `/bin/sh`. */
export function loginShell(env: Environment): string {
  const candidates = [env.SHELL, accountShell()]
  return candidates.find((shell) => shell && findProgram(shell, env)) ?? FALLBACK_SHELL
}

/** The shell that the password database gives this user, or null if it gives none. */
function accountShell(): string | null {
  try {
    return userInfo().shell
  } catch {
    // The user has no entry in the password database, as is common in containers.
    return null
  }
}
