/** The paths of the tour, which is the notebook that introduces wtx. */
import { join } from 'node:path'
import { stateFolder, type Environment } from '../base/xdg.ts'
import { packagePath } from '../protocol/installation.ts'

export const PACKAGED_TOUR = packagePath('defaults', 'tour.md')

/** The path of the copy that `wtx tour` opens. It opens a copy because the tour asks the user to edit the file. */
export const tourCopyPath = (env: Environment): string => join(stateFolder(env), 'tour.md')

export const isTour = (path: string, env: Environment): boolean => path === tourCopyPath(env) || path === PACKAGED_TOUR
