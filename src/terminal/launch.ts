import { accessSync, constants, statSync } from 'node:fs'
import { userInfo } from 'node:os'
import { resolve } from 'node:path'
import { causeOf, Failure } from '../base/errors.ts'
import type { Environment } from '../base/xdg.ts'
import { findProgram } from '../settings/programs.ts'

export interface Launch {
  readonly argv: readonly string[]
  readonly cwd: string
  readonly env: Environment
}

export class MissingProgram extends Failure {
  constructor(readonly program: string) {
    super(`there is no program "${program}"${program.includes('/') ? ' that can be run' : ' on PATH'}.`)
  }
}

/** Checks the directory and the program, since once it has been forked a missing one looks like an exit with 1. */
export function checkLaunch(launch: Launch): Launch {
  const { argv, cwd, env } = launch
  try {
    if (!statSync(cwd).isDirectory()) throw new Error('not a directory')
    accessSync(cwd, constants.X_OK)
  } catch (error) {
    throw new Failure(`cannot start in ${cwd}: ${causeOf(error)}`)
  }
  const program = argv[0] ?? ''
  if (!findProgram(program.includes('/') ? resolve(cwd, program) : program, env)) throw new MissingProgram(program)
  return launch
}

export function loginShell(env: Environment): string {
  const named = (): string | null => {
    try {
      return userInfo().shell
    } catch {
      return null
    }
  }
  return [env.SHELL, named()].find((shell) => shell && findProgram(shell, env)) ?? '/bin/sh'
}
