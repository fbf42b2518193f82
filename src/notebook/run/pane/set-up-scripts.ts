/**
 * What wtx types to make an inner shell print marks. First comes the probe, a line that asks what is at the prompt.
 * Then comes the loader, a line that reads a script from the terminal, and last that script.
 */
import { readFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { quoteWord } from '../../../base/shell-words.ts'
import { packagePath } from '../../../protocol/installation.ts'

/** The two kinds of syntax in which a set-up can be written. `posix` covers bash and zsh too. */
export type ShellSyntax = 'posix' | 'fish'

/** What `$0` holds in a POSIX shell. `su -` names its shell `-su`. */
const POSIX_SHELL_NAME = /^-?(?:(?:a|ba|da|z|k|mk|pdk|ok|lk|rba|ya)?sh(?:93)?(?:[-.][\w.]+)?|su|busybox)$/
/** bash has PS0 and bracketed paste from version 4.4 on. */
const BASH_WITH_HOOKS = /^(4\.4|[5-9]\.|\d\d)/

/**
 * A `printf` that prints these values inside a shell mark. A program that only echoes its input prints no such mark, so
 * the mark proves a shell. `token` is a word by which wtx tells the answer to this line from any other.
 */
function printAnswer(token: string, values: readonly string[]): string {
  // The quotes around its name keep an alias away. A backslash would too, but it starts a command in psql.
  return `'printf' '\\033]133;W;${token}${';%s'.repeat(values.length)}\\7' ${values.join(' ')}`
}

/**
 * The probe, which prints the shell's name. It is typed into whatever is at the prompt, so it has no `>`, `|` or `?`
 * and no `;` outside quotes: a router or a database client does no more than reject it. Its leading space keeps it out
 * of most shells' histories.
 */
export function probeLine(token: string): string {
  return ` ${printAnswer(token, ['"$0"'])}`
}

/** The probe for a known shell that has lost its marks. It also asks for the lost exit code, and for the shell's nonce. */
export function recoveryProbeLine(token: string, syntax: ShellSyntax): string {
  const values = syntax === 'fish' ? ['"$0"', '$status', '"$__wtx_nonce"'] : ['"$0"', '"$?"', '"${__wtx_nonce-}"']
  return ` ${printAnswer(token, values)}`
}

/** The syntax of the shell whose `$0` this is. fish has no `$0`. Returns nothing for a shell such as tcsh. */
export function syntaxOfShell(shellName: string): ShellSyntax | undefined {
  if (shellName === '') return 'fish'
  return POSIX_SHELL_NAME.test(basename(shellName)) ? 'posix' : undefined
}

/**
 * The loader, which prints the shell's version, and then runs what it reads from the terminal up to Ctrl+D. So the
 * script is in no file and no history. If the host has no `cat`, the loader prints nothing, and wtx sends no script.
 */
export function loaderLine(token: string, syntax: ShellSyntax): string {
  const hasCat = 'command cat </dev/null'
  if (syntax === 'fish') return ` ${hasCat}; and ${printAnswer(token, ['$FISH_VERSION'])}; and command cat | source`
  const answer = printAnswer(token, ['"${BASH_VERSION-}"', '"${ZSH_VERSION-}"'])
  return ` \\eval "$(\\${hasCat} && ${answer} >&2 && \\command cat)"`
}

/** A line by which one script loads another beside it, such as `builtin source $ZDOTDIR/keys.zsh`. */
const INCLUDE = /^builtin source (?:\(status dirname\)|\$ZDOTDIR)\/(\S+)$/

/**
 * Reads these files of `defaults/shell/`, with the files that they load put in place, since an inner shell has none of
 * them. Comments and indentation are left out, because they would only slow a slow link.
 */
function readScripts(...names: string[]): string {
  const readLines = (name: string): string[] =>
    readFileSync(packagePath('defaults', 'shell', name), 'utf8')
      .split('\n')
      .map((line) => line.trim())
      .filter((line) => line !== '' && !line.startsWith('#'))
      .flatMap((line) => {
        const included = INCLUDE.exec(line)?.[1]
        return included ? readLines(join(dirname(name), included)) : line
      })
  return names.flatMap(readLines).join('\n')
}

/** Picks the scripts for zsh, for bash 4.4 or later, or for any other POSIX shell, by the versions that it printed. */
function posixSetUpBody([bashVersion = '', zshVersion = '']: readonly string[]): string {
  const variable = (name: string, ...files: string[]): string => `${name}=${quoteWord(readScripts(...files))}`
  if (zshVersion)
    return [variable('__wtx_script', 'zsh/hooks.zsh'), readScripts('zsh/wrappers.zsh', 'inner/inner.zsh')].join('\n')
  if (!BASH_WITH_HOOKS.test(bashVersion)) return readScripts('values.sh', 'inner/posix.sh')
  return [
    variable('__wtx_script', 'bash/prompt.bash', 'bash/keys.bash', 'values.sh'),
    variable('__wtx_posix_script', 'values.sh', 'inner/posix.sh'),
    readScripts('inner/inner.bash'),
  ].join('\n')
}

/** The script that makes a shell print marks with this nonce. `versions` is the answer to the loader line. */
export function setUpScript(syntax: ShellSyntax, versions: readonly string[], nonce: string): string {
  if (syntax === 'fish') return `set -g WTX_NONCE ${nonce}\n${readScripts('wtx.fish', 'inner/inner.fish')}\n`
  const body = posixSetUpBody(versions)
  return `${[readScripts('inner/start.sh'), `__wtx_nonce=${nonce}`, body, readScripts('inner/finish.sh')].join('\n')}\n`
}
