/** Finds the branch that a directory's git repository has checked out. It reads git's files, and never runs git. */
import { constants, open } from 'node:fs/promises'
import { dirname, join, resolve } from 'node:path'
import { realPathOf } from '../base/hanging-paths.ts'

const MAX_READ_BYTES = 4096
const SHORT_HASH_LENGTH = 7

/** Captures the branch in a `HEAD` file. */
const BRANCH_REFERENCE = /^ref: refs\/heads\/(.+)/
const COMMIT_HASH = /^[\da-f]{40,}/
/** In a worktree or a submodule, `.git` is a file that names the real folder. This captures that name. */
const GIT_FOLDER_LINK = /^gitdir: (.+)/

/** Resolves to the start of a file, or to nothing if it cannot be read. A named pipe in its place is not waited for. */
async function readStart(path: string): Promise<string | undefined> {
  const file = await open(path, constants.O_RDONLY | constants.O_NONBLOCK).catch(() => undefined)
  try {
    const result = await file?.read(Buffer.alloc(MAX_READ_BYTES))
    return result?.buffer.toString('utf8', 0, result.bytesRead)
  } catch {
    return undefined
  } finally {
    await file?.close().catch(() => undefined)
  }
}

/** Resolves to the text of the `HEAD` file, if this very directory is the top of a repository. */
async function readHead(directory: string): Promise<string | undefined> {
  const gitPath = join(directory, '.git')
  const linkedFolder = GIT_FOLDER_LINK.exec((await readStart(gitPath)) ?? '')?.[1]
  return readStart(join(linkedFolder ? resolve(directory, linkedFolder) : gitPath, 'HEAD'))
}

/** Resolves to the branch's name, to a short hash if no branch is checked out, and to nothing outside a repository. */
export async function findGitBranch(start: string): Promise<string | undefined> {
  let directory = await realPathOf(start)
  while (directory !== undefined) {
    const head = await readHead(directory)
    if (head !== undefined) {
      return BRANCH_REFERENCE.exec(head)?.[1] ?? COMMIT_HASH.exec(head)?.[0].slice(0, SHORT_HASH_LENGTH)
    }
    directory = directory === '/' ? undefined : dirname(directory)
  }
  return undefined
}
