/** Programs, directories and variables, as settings name them. */
import { accessSync, constants, statSync } from 'node:fs'
import { join } from 'node:path'
import { splitCommands } from '../base/shell-words.ts'
import { homeOf, type Environment } from '../base/xdg.ts'

function isRunnable(path: string): boolean {
  try {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false
    accessSync(path, constants.X_OK)
    return true
  } catch {
    return false
  }
}

export function findProgram(name: string, env: Environment): string | undefined {
  if (name.includes('/')) return isRunnable(name) ? name : undefined
  const folders = (env.PATH ?? '/usr/bin:/bin').split(':').filter((folder) => folder.startsWith('/'))
  return folders.map((folder) => join(folder, name)).find(isRunnable)
}

/** Expands `%VAR%`, `$VAR`, `${VAR}` and a leading `~`. A variable that is not set stays as written. */
export function expandVariables(text: string, env: Environment): string {
  const valueOf = (name: string): string | undefined => (Object.hasOwn(env, name) ? env[name] : undefined)
  return text.replace(
    /^~(?=$|[/\\])|%(\w+)%|\$(\w+)|\$\{(\w+)\}/g,
    (whole, windows?: string, bare?: string, braced?: string) => {
      if (whole === '~' || /^(USERPROFILE|HOMEPATH)$/i.test(windows ?? ''))
        return valueOf(windows ?? 'HOME') ?? homeOf(env)
      if (windows?.toUpperCase() === 'HOMEDRIVE') return ''
      return (windows ? (valueOf(windows) ?? valueOf(windows.toUpperCase())) : valueOf((bare ?? braced)!)) ?? whole
    },
  )
}

export const expandPath = (text: string, env: Environment): string => expandVariables(text.replaceAll('\\', '/'), env)

/** Splitting a line into words would drop the backslashes of `%USERPROFILE%\src`. */
export const withSlashes = (line: string): string =>
  line.replace(/%\w+%\\(?=[\w.])[^\s"]*/g, (path) => path.replaceAll('\\', '/'))

/** A profile's `commandline` as a program and its arguments. What only a shell could read goes to `sh`. */
export function argvOf(commandline: string, env: Environment): string[] {
  const forShell = ['/bin/sh', '-c', commandline]
  // A Windows path keeps its backslashes, so that the message that it is missing names it as written.
  const windows = /^"?((?:[A-Za-z]:|%\w+%)\\[^"]*?\.(?:exe|cmd|bat))/i.exec(commandline)
  if (windows) return [windows[1]!]
  try {
    const [first, ...more] = splitCommands(withSlashes(commandline), (part) => expandVariables(part, env))
    const words = first?.words ?? []
    return more.length > 0 || / (&&|\|\|?|>>?|<) /.test(commandline.replace(/'[^']*'|"[^"]*"/g, '')) ? forShell : words
  } catch {
    return forShell
  }
}

/** The user's editor, opening these files, at a line of the first if one is given. */
export function editorArgv(env: Environment, files: readonly string[], line?: number): string[] {
  const editor = env.VISUAL || env.EDITOR || (['editor', 'nano', 'vi'].find((name) => findProgram(name, env)) ?? 'vi')
  return [...argvOf(editor, env), ...(line ? [`+${line}`] : []), ...files]
}
