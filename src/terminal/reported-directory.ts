/**
 * The directory that a shell has reported, or that a program was started in. Its spelling keeps the symbolic links
 * that the user came through. Where those lead is found out in the background, since the path may be on a mount that
 * hangs.
 */
import { realPathOf } from '../base/hanging-paths.ts'

export class ReportedDirectory {
  private realPath: string | undefined
  private isResolving = false
  private isTrusted: boolean

  /** `isTrusted` says whether the program is taken to be in `path` until the path's links have been followed. */
  constructor(
    readonly path: string,
    { isTrusted }: { isTrusted: boolean },
  ) {
    this.isTrusted = isTrusted
    void this.resolve()
  }

  /** `actual` is the program's directory as the system gives it. Returns `path` if it leads there, or else `actual`. */
  spellingOf(actual: string): string {
    if (actual === this.path) return actual
    const isSame = this.isTrusted || this.realPath === actual
    // A link may have been pointed elsewhere since it was followed.
    if (isSame) void this.resolve()
    return isSame ? this.path : actual
  }

  private async resolve(): Promise<void> {
    if (this.isResolving) return
    this.isResolving = true
    this.realPath = await realPathOf(this.path)
    this.isResolving = false
    this.isTrusted = false
  }
}
