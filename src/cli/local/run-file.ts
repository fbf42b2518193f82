/** What `wtx run` does: it chooses a file's commands, checks them all, and only then runs them. */
import { dirname, relative } from 'node:path'
import { secretsInAddress } from '../../base/address-secrets.ts'
import { didYouMean, Failure, UsageError } from '../../base/errors.ts'
import { quoteWord } from '../../base/shell-words.ts'
import type { Document, NotebookCommand } from '../../notebook/parse/model.ts'
import { flagForValue, readValues, unsetNames } from '../../notebook/parse/placeholder-values.ts'
import { rangeOf, selectCommands } from '../../notebook/parse/selection.ts'
import type { Loaded } from '../../notebook/parse/source.ts'
import { FileRecording } from '../../notebook/report/file-recording.ts'
import { checkReadyPatterns } from '../../notebook/run/background/block-steps.ts'
import { bindHost, refuseHostValue, valuesOn } from '../../notebook/run/hosts/host-placeholder.ts'
import { stepsOnHosts } from '../../notebook/run/hosts/host-steps.ts'
import { findOwnPathUse } from '../../notebook/run/own-path.ts'
import { describeSkipped, planRun, whyNothingToRun, type RunPlan } from '../../notebook/run/plan.ts'
import { whyLoginIsRefused, runScript } from '../../notebook/run/script/run-script.ts'
import { readShebangOptions } from '../../notebook/run/script/shebang-options.ts'
import { shellLine } from '../../notebook/run/shell-line.ts'
import type { Step } from '../../notebook/run/step.ts'
import { fillStep, stepsOf } from '../../notebook/run/steps.ts'
import { describeUnsetVariable, findUnsetVariables } from '../../notebook/run/unset-variables.ts'
import { readValuesFromEnvironment } from '../../notebook/secrets/from-environment.ts'
import { SecretMask } from '../../notebook/secrets/mask.ts'
import { secretValuesIn, secretValuesInEnvironment } from '../../notebook/secrets/names.ts'
import { visible } from '../../text/visible.ts'
import type { Invocation } from './define.ts'
import { readHostFlags, type HostFlags } from './host-flags.ts'
import { readDocument } from './read-document.ts'

export interface RunFlags extends HostFlags {
  readonly block?: readonly string[]
  readonly section?: string
  readonly from?: string
  readonly set?: readonly string[]
  readonly setFromEnv?: readonly string[]
  readonly report?: readonly string[]
  readonly check?: boolean
  readonly choose?: readonly string[]
  readonly unlabelled?: boolean
  readonly allowLogins?: boolean
  readonly dryRun?: boolean
  readonly yes?: boolean
}

/** Chooses the commands that the flags ask for. Here and below, `label` is the file's name as messages show it. */
function planFile(document: Document, flags: RunFlags, label: string): RunPlan {
  if (!flags.block) {
    // The platform decides among a document's tabs, such as "Linux" and "macOS". For the hosts of `--on` it is unknown.
    const platform = flags.on ? undefined : process.platform
    const options = { includeUnlabelled: flags.unlabelled, chosenTabs: flags.choose, platform }
    return planRun(document, rangeOf(document, flags), options)
  }
  const commands = selectCommands(document, { blocks: flags.block })
  // `inputFor` names the program, such as psql, at whose prompt a command must be typed. It may not go to a shell.
  const input = commands.find(({ inputFor }) => inputFor)
  if (input) throw new Failure(`${label}:${input.line}: this is input for ${input.inputFor}, which needs a pane`)
  return { commands, skipped: [] }
}

function refuseUnsetPlaceholders(
  commands: readonly NotebookCommand[],
  values: Map<string, string>,
  label: string,
): void {
  const first = commands.find((command) => unsetNames([command], values).length > 0)
  if (!first) return
  const flags = unsetNames(commands, values).map(flagForValue)
  throw new Failure(`${label}:${first.line}: a placeholder has no value; give ${flags.join(' ')}`)
}

function warningsFor(document: Document, plan: RunPlan, values: Map<string, string>, label: string): string[] {
  // With no values given, every placeholder is unset, so this lists them all.
  const known = unsetNames(document.commands, new Map())
  const unused = [...values.keys()].filter((name) => !known.includes(name))
  return [
    ...unused.map((name) => `${label} has no placeholder "${name}".${didYouMean(name, known)}`),
    ...plan.skipped.map((skipped) => {
      const remedy = skipped.block.leftOut === 'unlabelled' ? ' (--unlabelled includes it)' : ''
      return `${label}: skipped ${describeSkipped(skipped)}${remedy}`
    }),
  ]
}

interface OwnPathOptions {
  readonly source: Loaded
  readonly shellOptions: readonly string[]
  readonly path: string | undefined
  readonly label: string
  readonly warn: (message: string) => void
}

/** Names what keeps a shell from reading the file's own bytes as wtx reads them, if anything does. */
function obstacleForShell({ text, file }: Loaded): string | undefined {
  if (file && /^utf(16|32)/.test(file.encoding)) return `it is in ${file.encoding}`
  if (file?.bom) return 'it starts with a byte-order mark'
  if (text.includes('\r\n')) return 'it has CRLF line ends'
  return text.includes('\r') && !text.includes('\n') ? 'it has CR line ends' : undefined
}

/**
 * Adapts the plan for a script that uses its own path, as in `cd "$(dirname "$0")"`. wtx can set `$0`, so for that the
 * plan stays as it is. It cannot set `BASH_SOURCE` and its like, so a script with one of those is run as the single
 * command `bash FILE`. `path` is absent if the file is not on the machine where it would run.
 */
function withOwnPath(
  document: Document,
  plan: RunPlan,
  { source, shellOptions, path, label, warn }: OwnPathOptions,
): RunPlan {
  const use = findOwnPathUse(document, plan.commands)
  if (!use || (use.name === '$0' && path !== undefined)) return plan
  const problem = `${label}:${use.command.line}: the script finds itself by ${use.name}`
  if (path === undefined) throw new Failure(`${problem}, but its file is not where it would run; copy it there first`)
  if (plan.commands.some(({ placeholders }) => placeholders)) {
    throw new Failure(`${problem}, so it must run as it stands, but it has placeholders`)
  }
  const obstacle = obstacleForShell(source)
  if (obstacle) {
    throw new Failure(
      `${problem}, so it must run as it stands, but ${obstacle}; save it as plain UTF-8 with LF line ends`,
    )
  }
  warn(`${problem}, so it runs as one command, and only its own exit code counts`)
  const { block, key, line } = plan.commands[0]!
  const text = [document.shell ?? 'bash', ...shellOptions, path].map(quoteWord).join(' ')
  return { ...plan, commands: [{ text, block, key, line, lastLine: plan.commands.at(-1)!.lastLine }] }
}

/** The lines that the shell would be given. */
function shellLines(steps: readonly Step[], shellName: string): string[] {
  const lines: string[] = []
  let index = 0
  while (index < steps.length) {
    const { text, stepCount } = shellLine(steps, index, { name: shellName })
    lines.push(text)
    index += stepCount
  }
  return lines
}

/** Runs the notebook at the path or web address `name`, and resolves to the exit code. */
export async function runFile(name: string, flags: RunFlags, caller: Invocation): Promise<number> {
  if (flags.block && (flags.section ?? flags.from) !== undefined) {
    throw new UsageError('--block cannot be given together with --section or --from')
  }
  const warn = (message: string): void => caller.printError(`wtx: ${visible(message)}\n`)
  const values = new Map([
    ...readValues(flags.set ?? []),
    ...readValuesFromEnvironment(flags.setFromEnv ?? [], caller.env),
  ])
  const hosts = readHostFlags(flags, caller)
  const { source, document } = await readDocument(name, caller)
  const isRelative = source.file && !name.startsWith('/')
  const label = visible(isRelative && caller.cwd ? relative(caller.cwd, source.name) : source.name)

  const { options: shellOptions, unusable } = readShebangOptions(document, source.text)
  if (unusable) throw new Failure(`${label}:1: wtx cannot apply "${unusable}" from the #! line; run the script itself`)
  const scriptPath = document.kind === 'script' && source.file && !hosts ? source.name : undefined
  const ownPlan = planFile(document, flags, label)
  const plan = withOwnPath(document, ownPlan, { source, shellOptions, path: scriptPath, label, warn })
  // A script that runs as one command has its options in that command.
  const shell = { shell: document.shell, shellOptions: plan === ownPlan ? shellOptions : [] }
  // This refuses a `--set host=…` that would be ignored, since `{{host}}` always gets each host's own name.
  if (hosts) refuseHostValue(plan.commands, values)
  // `bindHost` and `valuesOn` give `{{host}}` a host's name. An empty one stands in, so that it counts as set.
  refuseUnsetPlaceholders(hosts ? plan.commands.map(bindHost) : plan.commands, valuesOn('', values), label)
  hosts?.warnings.forEach(warn)
  warningsFor(document, plan, values, label).forEach(warn)
  // Nothing is known of the variables on other hosts.
  const isSet = (variable: string): boolean => hosts !== undefined || Object.hasOwn(caller.env, variable)
  for (const unset of findUnsetVariables(document, plan.commands, isSet)) warn(describeUnsetVariable(unset, label))
  const folder = source.file ? dirname(source.name) : (caller.cwd ?? '/')
  // Each host has its own steps, since `{{host}}` differs. The first host's stand for all in the checks below.
  const hostPlans = hosts && stepsOnHosts(hosts.logins, { document, commands: plan.commands, values, label })
  const steps =
    hostPlans?.[0]!.steps ??
    stepsOf(document, plan.commands, { textOf: (command) => fillStep(command, values, label), folder })
  // A background block's `ready` pattern matches the output that shows its server to be up.
  checkReadyPatterns(steps, label)
  const recording = new FileRecording({
    document,
    label,
    notebookPath: source.name,
    leftOut: plan.skipped.map(describeSkipped),
    flags,
    cwd: caller.cwd ?? '/',
    mask: new SecretMask([
      ...secretValuesIn(values),
      ...secretsInAddress(name),
      ...secretValuesInEnvironment(caller.env, document.commands),
    ]),
    printError: caller.printError,
  })
  if (steps.length === 0) {
    const where = flags.section === undefined ? '' : ' in that section'
    caller.printError(`${label} has no command to run${where}: ${whyNothingToRun(document, plan)}\n`)
    // `around` calls a function and then writes the reports of `--report`. An empty run gets its reports too.
    return recording.around(async () => 0)
  }

  // After a login such as `ssh db1`, the commands that follow would run here, and not on db1.
  const loginRefusal = flags.allowLogins ? undefined : whyLoginIsRefused(steps, label)
  if (flags.dryRun) {
    if (loginRefusal) warn(loginRefusal)
    for (const each of hostPlans ?? [{ host: undefined, steps }]) {
      if (each.host !== undefined) caller.print(`# on ${each.host}\n`)
      for (const line of shellLines(each.steps, document.shell ?? 'bash')) caller.print(`${line}\n`)
    }
    return 0
  }
  if (loginRefusal) throw new Failure(loginRefusal)
  if (!source.file && !flags.yes && !caller.yes) {
    throw new Failure(`${label} comes from the network; read it with --dry-run, then run it with --yes`)
  }
  if (hosts && hostPlans) {
    const { HostRun } = await import('../../notebook/run/hosts/run-on-hosts.ts')
    const hasTerminal = caller.ownsStdio && process.stderr.isTTY && caller.env.TERM !== 'dumb'
    const hostRun = new HostRun(hostPlans, {
      ...hosts,
      label,
      ...shell,
      cwd: caller.cwd,
      env: caller.env,
      print: caller.print,
      printError: caller.printError,
      terminal: hasTerminal ? process.stderr : undefined,
      beforeStart: (run) => recording.attach(run),
      noteTrapFailure: (failure, host) => recording.addTrapFailure(failure, host),
    })
    return recording.around(() => hostRun.runAll())
  }
  return recording.around(() =>
    runScript(steps, {
      label,
      ...shell,
      scriptPath,
      cwd: folder,
      env: caller.env,
      output: caller.ownsStdio ? 'inherit' : { stdout: caller.print, stderr: caller.printError },
      printError: caller.printError,
      capture: recording.needsOutput ? { mergesStreams: !!flags.check } : undefined,
      beforeStart: (run) => recording.attach(run),
      noteTrapFailure: (failure) => recording.addTrapFailure(failure, null),
    }),
  )
}
