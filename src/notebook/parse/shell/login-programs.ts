/** The programs that lead to a shell's prompt, and the arguments with which each does. */
import { basename } from 'node:path'

/** A `login` leads to another host, container or user. A `shell` is a subshell of the same user on the same host. */
export type OpenedShell = 'login' | 'shell'

/** Which of a program's options take a value, so that the value is not mistaken for an operand. */
interface OptionSyntax {
  /** The letters of the short options. */
  readonly short?: string
  /** The names of the long options, with spaces between them. */
  readonly long?: string
  /** Whether options may follow operands, as in `su postgres -c ls`. */
  readonly interleaved?: boolean
}

interface Arguments {
  /** Each option that was given, as a letter or a long name. */
  readonly options: ReadonlySet<string>
  /** The values of those options that have one. */
  readonly values: readonly string[]
  readonly operands: readonly string[]
}

function readArguments(words: readonly string[], { short = '', long = '', interleaved }: OptionSyntax): Arguments {
  const options = new Set<string>()
  const values: string[] = []
  const operands: string[] = []
  let index = 0
  const takeNextAsValue = (): void => {
    index++
    values.push(words[index] ?? '')
  }

  for (; index < words.length; index++) {
    const word = words[index]!
    if (word === '--') {
      index++
      break
    }
    if (word.startsWith('--')) {
      const [name = '', value] = word.slice(2).split('=')
      options.add(name)
      if (value === undefined && long.split(' ').includes(name)) takeNextAsValue()
    } else if (word.startsWith('-')) {
      const letters = [...word.slice(1)]
      const valueAt = letters.findIndex((letter) => short.includes(letter))
      for (const letter of valueAt < 0 ? letters : letters.slice(0, valueAt + 1)) options.add(letter)
      if (valueAt >= 0 && valueAt === letters.length - 1) takeNextAsValue()
      else if (valueAt >= 0) values.push(letters.slice(valueAt + 1).join(''))
    } else if (interleaved) {
      operands.push(word)
    } else {
      break
    }
  }
  return { options, values, operands: [...operands, ...words.slice(index)] }
}

/** Whether any of these options was given. `names` has their letters or long names, with spaces between them. */
const hasAny = ({ options }: Arguments, names: string): boolean => names.split(' ').some((name) => options.has(name))

/** The result for a program such as `sudo` that runs `command` elsewhere: a login, if that command opens any shell. */
const loginTo = (command: readonly string[]): OpenedShell | undefined => shellOpenedBy(command) && 'login'

/** `sh`, `bash`, `zsh`, `ksh93` and their like. A login shell's name has a `-` before it. */
const SHELL_NAME = /^-?(?:a|ba|da|z|fi|k|mk|pdk|ok|lk|rba|ya)?sh(?:93)?$/
/** `$SHELL`, `${SHELL}`, `${SHELL:-sh}` and `$0`. */
const SHELL_VARIABLE = /^\$(?:SHELL|0|\{SHELL(?::?-[^}]*)?\})$/
const VARIABLE_ASSIGNMENT = /^\w+=/

// Each function from here on is named after a program. It takes that program's arguments, and says what they open. It
// returns `undefined` if they open no interactive shell.

function shell(words: readonly string[]): OpenedShell | undefined {
  const args = readArguments(words, { short: 'oOC', long: 'rcfile init-file init-command' })
  const doesSomethingElse = hasAny(args, 'c command n version help')
  return doesSomethingElse || args.operands.length > 0 ? undefined : 'shell'
}

const SSH_SYNTAX: OptionSyntax = { short: 'BbcDEeFIiJLlmOoPpQRSWw' }
/** With these ssh only forwards, goes to the background, has no terminal, or reports something. */
const SSH_NO_LOGIN_OPTIONS = 'N f T O G V Q W s n'
const SSH_NO_LOGIN_SETTING = /^(RemoteCommand[= ]+(?!none)|RequestTTY[= ]+no|SessionType[= ]+(none|subsystem))/i

/**
 * Matches a variable whose name suggests that it holds options: `$SSH_OPTS`, `${ARGS[@]}` or `$O`. Any other variable
 * before the host is taken for the host.
 */
const OPTIONS_VARIABLE = /^\$\{?(?:\w*(?:opt|option|arg|flag|param)s?|o)(?:\[@\])?\}?$/i

function ssh(words: readonly string[]): OpenedShell | undefined {
  const withoutOptionVariables = words.filter((word) => !OPTIONS_VARIABLE.test(word))
  const beforeHost = readArguments(withoutOptionVariables, SSH_SYNTAX)
  const [host, ...rest] = beforeHost.operands
  const afterHost = readArguments(rest, SSH_SYNTAX)
  const both = [beforeHost, afterHost]
  const isNoLogin = (args: Arguments): boolean =>
    hasAny(args, SSH_NO_LOGIN_OPTIONS) || args.values.some((value) => SSH_NO_LOGIN_SETTING.test(value))
  if (host === undefined || both.some(isNoLogin)) return undefined
  if (afterHost.operands.length === 0) return 'login'
  // ssh joins the command's words for the remote shell to split again, as in `ssh -t db1 'cd /srv && exec bash'`.
  const commands = afterHost.operands.join(' ').split(/;|&&/)
  const lastCommand = commands.at(-1)!.trim().split(/\s+/)
  const onlyPrepares = commands.slice(0, -1).every((command) => /^\s*(cd|export)\b/.test(command))
  // ssh gives a command a terminal only with `-t`.
  return onlyPrepares && both.some((args) => hasAny(args, 't')) ? loginTo(lastCommand) : undefined
}

function sudo(words: readonly string[]): OpenedShell | undefined {
  const args = readArguments(words, {
    short: 'aCcDgpRrTtUu',
    long: 'user group chdir chroot prompt role type host close-from command-timeout other-user',
  })
  if (hasAny(args, 'l list v validate e edit V version help b background')) return undefined
  const command = args.operands.filter((word) => !VARIABLE_ASSIGNMENT.test(word))
  if (command.length > 0) return loginTo(command)
  return hasAny(args, 'i login s shell') ? 'login' : undefined
}

function su(words: readonly string[]): OpenedShell | undefined {
  const args = readArguments(words, {
    short: 'csgGwu',
    long: 'command session-command shell group supp-group whitelist-environment user',
    interleaved: true,
  })
  if (hasAny(args, 'c command session-command h help V version')) return undefined
  // `runuser -u NAME -- COMMAND` names its user with an option. Otherwise the first operand is the user.
  const command = hasAny(args, 'u user') ? args.operands : args.operands.slice(1)
  return command.length === 0 ? 'login' : loginTo(command)
}

const DOCKER_SYNTAX: OptionSyntax = { short: 'cHlfp', long: 'context host config file project-name profile env-file' }
const DOCKER_EXEC_SYNTAX: OptionSyntax = { short: 'euw', long: 'env env-file user workdir detach-keys index' }

function docker(words: readonly string[], { isCompose = false } = {}): OpenedShell | undefined {
  const [verb, ...rest] = readArguments(words, DOCKER_SYNTAX).operands
  if (verb === 'container' || verb === 'compose') return docker(rest, { isCompose: verb === 'compose' })
  if (verb !== 'exec' && verb !== 'run') return undefined
  // `run` has too many options to list, so its options are looked for anywhere, and its command at the end.
  const args = readArguments(rest, { ...DOCKER_EXEC_SYNTAX, interleaved: verb === 'run' })
  const hasKeyboard = hasAny(args, 'i interactive') && hasAny(args, 't tty')
  const isInteractive = isCompose ? !hasAny(args, 'T no-TTY') : hasKeyboard
  if (!isInteractive || hasAny(args, 'd detach')) return undefined
  if (verb === 'exec') return loginTo(args.operands.slice(1))
  // The first operand of `run` is the image. A `-c` is taken for the shell's, as in `sh -c ls`, which shows no prompt.
  return args.operands.length > 1 && !hasAny(args, 'c') ? loginTo(args.operands.slice(-1)) : undefined
}

function kubectl(words: readonly string[]): OpenedShell | undefined {
  const dashes = words.indexOf('--')
  const args = readArguments(dashes < 0 ? words : words.slice(0, dashes), {
    short: 'ncfs',
    long: 'namespace container context kubeconfig cluster user as image target filename server',
    interleaved: true,
  })
  // The second operand is the pod. The old style has the command right after it, with no `--`.
  const [verb = '', , ...oldStyleCommand] = args.operands
  const command = dashes < 0 ? oldStyleCommand : words.slice(dashes + 1)
  // `rsh` is the remote shell of OpenShift's `oc`.
  if (verb === 'rsh') return command.length === 0 ? 'login' : loginTo(command)
  const hasKeyboard = hasAny(args, 'i stdin') && hasAny(args, 't tty')
  return /^(exec|run|debug)$/.test(verb) && hasKeyboard ? loginTo(command) : undefined
}

/**
 * Makes the function for a program such as `chroot DIR [COMMAND]`. After its options and `count` operands, it runs the
 * command that follows, or a shell if none does.
 */
function loginAfterOperands(count: number, syntax: OptionSyntax = {}) {
  return (words: readonly string[]): OpenedShell | undefined => {
    const args = readArguments(words, syntax)
    if (args.operands.length < count || hasAny(args, 'help version')) return undefined
    return args.operands.length === count ? 'login' : loginTo(args.operands.slice(count))
  }
}

/** Makes the function for a program such as `env` or `exec`, which only runs the command that follows its options. */
function wrapper(syntax: OptionSyntax = {}) {
  return (words: readonly string[]): OpenedShell | undefined => {
    const args = readArguments(words, syntax)
    const start = args.operands.findIndex((word) => !VARIABLE_ASSIGNMENT.test(word))
    return start < 0 ? undefined : shellOpenedBy(args.operands.slice(start))
  }
}

function commandBuiltin(words: readonly string[]): OpenedShell | undefined {
  // `command -v bash` only prints where bash is.
  return hasAny(readArguments(words, {}), 'v V') ? undefined : wrapper()(words)
}

function timeout(words: readonly string[]): OpenedShell | undefined {
  // The first operand is the duration.
  const [, ...command] = readArguments(words, { short: 'ks', long: 'kill-after signal' }).operands
  return shellOpenedBy(command)
}

function vagrant([verb, ...rest]: readonly string[]): OpenedShell | undefined {
  const hasCommand = rest.some((word) => word === '--' || /^(-c|--command)/.test(word))
  return verb === 'ssh' && !hasCommand ? 'login' : undefined
}

const PROGRAMS = new Map<string, (words: readonly string[]) => OpenedShell | undefined>([
  ['ssh', ssh],
  ['sudo', sudo],
  ['doas', sudo],
  ['su', su],
  ['runuser', su],
  ['docker', docker],
  ['podman', docker],
  ['nerdctl', docker],
  ['docker-compose', (words) => docker(words, { isCompose: true })],
  ['kubectl', kubectl],
  ['oc', kubectl],
  ['vagrant', vagrant],
  ['chroot', loginAfterOperands(1)],
  ['sshpass', wrapper({ short: 'pfdP' })],
  ['env', wrapper({ short: 'uC', long: 'unset chdir' })],
  ['exec', wrapper({ short: 'a' })],
  ['command', commandBuiltin],
  ['busybox', wrapper()],
  ['nice', wrapper({ short: 'n' })],
  ['timeout', timeout],
])

/** Says what kind of interactive shell a command opens. `ssh db1` opens a login, and `ssh db1 uptime` opens none. */
export function shellOpenedBy([program, ...words]: readonly string[]): OpenedShell | undefined {
  if (program === undefined) return undefined
  const name = basename(program)
  if (SHELL_NAME.test(name) || SHELL_VARIABLE.test(program)) return shell(words)
  return PROGRAMS.get(name)?.(words)
}
