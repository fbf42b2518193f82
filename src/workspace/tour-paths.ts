/** Where the tour's file is. */
import { join } from 'node:path'
import { stateFolder, type Environment } from '../base/xdg.ts'
import { packagePath } from '../protocol/installation.ts'

export const PACKAGED_TOUR = packagePath('defaults', 'tour.md')

/** The path of the copy that `wtx tour` opens. */
export const tourCopyPath = (env: Environment): string => join(stateFolder(env), 'tour.md')

export const isTour = (path: string, env: Environment): boolean => path === tourCopyPath(env) || path === PACKAGED_TOUR
