/**
 * Notices where the prompts of a document show that a login has ended, although the document has no `exit`:
 *
 * `me@laptop$ ssh far`, then `me@far$ uptime`, then `me@laptop$ ls`.
 *
 * A run would still be logged in when it reached `ls`, so that command is marked with the login that it must not run
 * in.
 */
import type { NotebookCommand } from './model.ts'
import { shellExitIn, shellOpeningIn } from './shell/logins.ts'

/** A command that opens an inner shell, such as `ssh far` or `sudo -i`. */
type Login = NonNullable<NotebookCommand['leftLogin']>

interface OpenLogin {
  readonly login: Login
  /** The identity of the prompt at which the login was typed. */
  readonly outerIdentity: string | undefined
  /** The identity of the first prompt inside the login. It is absent until there has been one. */
  innerIdentity?: string
}

/**
 * Reduces a prompt to its identity: the user, host and final sign, without the directory or a `(venv)`. So
 * `me@far:/srv$ ` gives `me@far$`. Other results are `box#` and a bare `$`.
 */
function identityOfPrompt(prompt: string): string {
  const text = prompt.trim().replace(/^\([^)]*\) ?/, '')
  const name = /[\w.-]+@[\w.-]+/.exec(text) ?? /^[A-Za-z][\w.-]*/.exec(text)
  return (name?.[0] ?? '') + (/[$#%]/.exec(text.slice(-2))?.[0] ?? '>')
}

function showsThatLoginEnded({ login, outerIdentity, innerIdentity }: OpenLogin, identity: string): boolean {
  // This is the first prompt after the login. If it equals the one before, the login has already ended, but only when
  // it has a name and the login is ssh. A bare `$` looks the same on every host, and a local `bash` keeps the name.
  if (innerIdentity === undefined)
    return identity === outerIdentity && identity.length > 1 && /\bssh\b/.test(login.text)
  if (identity === innerIdentity) return false
  // The outer prompt is back, or root's `#` has given way to a user's `$`.
  return identity === outerIdentity || (innerIdentity.endsWith('#') && identity.endsWith('$'))
}

/** "Left" is meant as in leaving: these are the logins that the document has come out of. */
export class LeftLogins {
  /** The logins that the document is inside of at this point, outermost first. */
  private readonly open: OpenLogin[] = []
  /** The login that the prompts have most recently shown to be over. It is forgotten at the next login. */
  private left: Login | undefined

  /** Takes each shell command in the file's order, and returns the login that it must not run inside. */
  follow(command: Login, prompt: string | undefined): Login | undefined {
    const identity = prompt === undefined ? undefined : identityOfPrompt(prompt)
    if (identity !== undefined) this.notePrompt(identity)
    const left = identity === undefined ? undefined : this.left
    if (shellExitIn(command.text)) {
      this.open.pop()
    } else if (identity !== undefined && shellOpeningIn(command.text)) {
      this.open.push({ login: command, outerIdentity: identity })
      this.left = undefined
    }
    return left
  }

  private notePrompt(identity: string): void {
    const innermost = this.open.at(-1)
    if (!innermost) return
    if (!showsThatLoginEnded(innermost, identity)) {
      innermost.innerIdentity ??= identity
      return
    }
    // The prompt may be one from several logins further out, and then all of those have ended. If it matches none,
    // `depth` is -1, which ends only the innermost.
    const depth = this.open.findLastIndex(({ outerIdentity }) => outerIdentity === identity)
    this.left = this.open.splice(depth)[0]!.login
  }
}
