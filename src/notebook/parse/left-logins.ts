/** Notices where the prompts of a document show that a login has ended, although no `exit` does. */
import type { NotebookCommand } from './model.ts'
import { shellExitIn, shellOpeningIn } from './shell/logins.ts'

type Login = NonNullable<NotebookCommand['leftLogin']>

interface OpenLogin {
  readonly login: Login
  /** Who the prompts before and after the login stand for. */
  readonly outside: string | undefined
  inside?: string
}

/** Who a prompt stands for, in whatever directory: `me@far$`, `box#` or `$`. */
function identityOf(prompt: string): string {
  const text = prompt.trim().replace(/^\([^)]*\) ?/, '')
  const name = /[\w.-]+@[\w.-]+/.exec(text) ?? /^[A-Za-z][\w.-]*/.exec(text)
  return (name?.[0] ?? '') + (/[$#%]/.exec(text.slice(-2))?.[0] ?? '>')
}

function showsThatItEnded({ login, outside, inside }: OpenLogin, identity: string): boolean {
  // A bare `$` may stand on both sides of a login, and so may a name, unless the login leads to another host.
  if (inside === undefined) return identity === outside && identity.length > 1 && /\bssh\b/.test(login.text)
  if (identity === inside) return false
  return identity === outside || (inside.endsWith('#') && identity.endsWith('$'))
}

export class LeftLogins {
  private readonly open: OpenLogin[] = []
  private left: Login | undefined

  /** Takes each shell command in the file's order, and returns the login that it must not run inside. */
  follow(command: Login, prompt: string | undefined): Login | undefined {
    const identity = prompt === undefined ? undefined : identityOf(prompt)
    if (identity !== undefined) this.notePrompt(identity)
    const left = identity === undefined ? undefined : this.left
    if (shellExitIn(command.text)) {
      this.open.pop()
    } else if (identity !== undefined && shellOpeningIn(command.text)) {
      this.open.push({ login: command, outside: identity })
      this.left = undefined
    }
    return left
  }

  private notePrompt(identity: string): void {
    const innermost = this.open.at(-1)
    if (!innermost) return
    if (!showsThatItEnded(innermost, identity)) {
      innermost.inside ??= identity
      return
    }
    // The prompt may be one from several logins further out.
    const depth = this.open.findLastIndex(({ outside }) => outside === identity)
    this.left = this.open.splice(depth)[0]!.login
  }
}
