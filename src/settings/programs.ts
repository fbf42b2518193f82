/**
 * Turns the command lines, paths and variables of settings, which may be written for Windows, into
 * ones that work here.
 */
import { accessSync, constants, statSync } from 'node:fs'
import { join } from 'node:path'
import { isHanging } from '../base/hanging-paths.ts'
import { splitCommands } from '../base/shell-words.ts'
import { homeOf, type Environment } from '../base/xdg.ts'
import { settingsFolder } from './files.ts'

const DEFAULT_PATH = '/usr/bin:/bin'

const LEADING_TILDE = /^~(?=$|[/\\])/
const WINDOWS_VARIABLE = /%(\w+)%/
const BARE_VARIABLE = /\$(\w+)/
const BRACED_VARIABLE = /\$\{(\w+)\}/
/** Matches the `~` of `~/src`, `%NAME%`, `$NAME` and `${NAME}`. Each of the last three has a group for its name. */
const TILDE_OR_VARIABLE = new RegExp(
  [LEADING_TILDE, WINDOWS_VARIABLE, BARE_VARIABLE, BRACED_VARIABLE].map(({ source }) => source).join('|'),
  'g',
)

/** Matches a path that starts with a Windows variable and a backslash, such as `%USERPROFILE%\src`. */
const PATH_UNDER_WINDOWS_VARIABLE = /%\w+%\\(?=[\w.])[^\s"]*/g

const DRIVE_OR_VARIABLE = String.raw`(?:[a-z]:|%\w+%)`
const WINDOWS_PROGRAM_EXTENSION = String.raw`\.(?:exe|cmd|bat)`
/** Captures the program at the start of a command line such as `"C:\Program Files\Git\bash.exe" -l`. */
const WINDOWS_PROGRAM = new RegExp(String.raw`^"?(${DRIVE_OR_VARIABLE}\\[^"]*?${WINDOWS_PROGRAM_EXTENSION})`, 'i')

const QUOTED_TEXT = /'[^']*'|"[^"]*"/g
/** Matches `&&`, `||`, `|`, `>`, `>>` or `<` between spaces. */
const SHELL_OPERATOR = / (&&|\|\|?|>>?|<) /

/** If neither VISUAL nor EDITOR is set, the first of these that is installed is the editor. */
const FALLBACK_EDITORS = ['editor', 'nano', 'vi']

/** The path of an executable file. A name with no slash is looked for in the absolute folders of PATH. */
export function findProgram(name: string, env: Environment): string | undefined {
  if (name.includes('/')) return isExecutableFile(name) ? name : undefined
  const folders = (env.PATH ?? DEFAULT_PATH).split(':').filter((folder) => folder.startsWith('/'))
  return folders.map((folder) => join(folder, name)).find(isExecutableFile)
}

function isExecutableFile(path: string): boolean {
  if (isHanging(path)) return false
  try {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false
    accessSync(path, constants.X_OK)
    return true
  } catch {
    return false
  }
}

/** Expands `%VAR%`, `$VAR`, `${VAR}` and a leading `~`. A variable that is not set stays as it is written. */
export function expandVariables(text: string, env: Environment): string {
  return text.replace(TILDE_OR_VARIABLE, (written, windowsName?: string, bareName?: string, bracedName?: string) => {
    if (written === '~') return variableValue('HOME', env) ?? homeOf(env)
    if (windowsName) return windowsVariableValue(windowsName, env) ?? written
    return variableValue((bareName ?? bracedName)!, env) ?? written
  })
}

/** Only the environment's own keys count, so that `$constructor` is not set. */
function variableValue(name: string, env: Environment): string | undefined {
  return Object.hasOwn(env, name) ? env[name] : undefined
}

/** Windows ignores the letter case of variables, and calls the home `%USERPROFILE%` or `%HOMEDRIVE%%HOMEPATH%`. */
function windowsVariableValue(name: string, env: Environment): string | undefined {
  const upperCaseName = name.toUpperCase()
  if (upperCaseName === 'HOMEDRIVE') return ''
  if (upperCaseName === 'USERPROFILE' || upperCaseName === 'HOMEPATH') return variableValue(name, env) ?? homeOf(env)
  return variableValue(name, env) ?? variableValue(upperCaseName, env)
}

/** Adds the two variables that name the settings folder. Every pane has them, but a shell outside wtx does not. */
export function withSettingsFolder(env: Environment): Environment {
  const folder = settingsFolder(env)
  return { ...env, WT_SETTINGS_DIR: folder, WTX_SETTINGS_DIR: folder }
}

/** Expands the variables in a path, and turns its backslashes into slashes. */
export function expandPath(path: string, env: Environment): string {
  return expandVariables(path.replaceAll('\\', '/'), withSettingsFolder(env))
}

/** Turns `%USERPROFILE%\src` into `%USERPROFILE%/src`, since splitting a line into words would drop the backslash. */
export function normalizeWindowsPaths(commandLine: string): string {
  return commandLine.replace(PATH_UNDER_WINDOWS_VARIABLE, (path) => path.replaceAll('\\', '/'))
}

/** Splits a command line into a program and its arguments. A line that only a shell can run is given to `sh -c`. */
export function argvOf(commandLine: string, env: Environment): string[] {
  // A Windows program cannot run here. Its path is kept as it is written, for the message that says it is missing.
  const windowsProgram = WINDOWS_PROGRAM.exec(commandLine)?.[1]
  if (windowsProgram) return [windowsProgram]
  return splitSimpleCommand(commandLine, env) ?? ['/bin/sh', '-c', commandLine]
}

/** The words of a command line, or `undefined` if it has an operator, several commands or an unclosed quote. */
function splitSimpleCommand(commandLine: string, env: Environment): string[] | undefined {
  if (SHELL_OPERATOR.test(commandLine.replace(QUOTED_TEXT, ''))) return undefined
  try {
    const commands = splitCommands(normalizeWindowsPaths(commandLine), (text) => expandVariables(text, env))
    if (commands.length > 1) return undefined
    return commands[0]?.words ?? []
  } catch {
    return undefined
  }
}

/** The command that opens these files in the user's editor. If `line` is given, the first file opens at that line. */
export function editorArgv(env: Environment, files: readonly string[], line?: number): string[] {
  const editor = env.VISUAL || env.EDITOR || FALLBACK_EDITORS.find((name) => findProgram(name, env)) || 'vi'
  const lineArgs = line ? [`+${line}`] : []
  return [...argvOf(editor, env), ...lineArgs, ...files]
}
