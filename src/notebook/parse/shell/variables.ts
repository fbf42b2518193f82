/** Finds the variables that a shell command needs to have a value, and those that it sets. */
import type { SyntaxNode } from 'unbash'
import type { VariableUse } from '../model.ts'
import { walk, type ShellScript, type SimpleCommand } from './syntax.ts'

const NAME = /^[A-Za-z]\w*$/
/** The shell sets these itself, some of them only at certain times. */
const SET_BY_SHELL = new RegExp(
  '^(BASH\\w*|COMP\\w+|EPOCH\\w+|S?RANDOM|SECONDS|LINENO|E?UID|PPID|(OLD)?PWD|HOSTNAME|(OS|HOST|MACH)TYPE|IFS|' +
    'OPT(ARG|IND)|REPLY|MAPFILE|PIPESTATUS|FUNCNAME|GROUPS|SHLVL|SHELLOPTS|COLUMNS|LINES|PS\\d|ZSH_\\w+|(pipe)?status)$',
)
/** These builtins take the names of the variables that they set as plain words. */
const SETS_NAMED_VARIABLES = /^(read|mapfile|readarray|getopts|let|declare|typeset|local|readonly|unset|export)$/
/** After one of these, nobody can tell from the file which variables are set. */
const RUNS_OTHER_CODE = /^(source|\.|eval)$/
const EMPTINESS_TESTS = ['-z', '-n', '-v']
/** `$NAME`, `${NAME}` or the bare `NAME` of `test -v`, with or without double quotes. The name is captured. */
const LONE_VARIABLE = /^"?\$?\{?(\w+)\}?"?$/

/** Collects the names of the variables that a command reads and sets, as its syntax tree is walked. */
class Findings {
  readonly reads = new Set<string>()
  readonly sets = new Set<string>()
  /** The variables that the command tests or gives a default. It works even if they are not set. */
  readonly tested = new Set<string>()
  /** Whether the command may set variables whose names wtx cannot see, as `source` does. */
  setsUnknown = false

  noteCommand({ name, args }: SimpleCommand): void {
    const program = name?.value ?? ''
    const words = args.map(({ text }) => text)
    if (RUNS_OTHER_CODE.test(program)) this.setsUnknown = true
    // As in `export $(cat .env)`.
    if (program === 'export' && words.some((word) => /^"?[$`]/.test(word))) this.setsUnknown = true
    for (const [index, word] of words.entries()) {
      const before = words[index - 1] ?? ''
      const namesVariable = SETS_NAMED_VARIABLES.test(program) || (program === 'printf' && before === '-v')
      if (namesVariable) this.sets.add(/^["']?(\w*)/.exec(word)![1]!)
      if ((program === '[' || program === 'test') && EMPTINESS_TESTS.includes(before)) this.noteTested(word)
    }
  }

  noteTested(word: string): void {
    this.tested.add(LONE_VARIABLE.exec(word)?.[1] ?? '')
  }

  note(node: SyntaxNode): void {
    switch (node.type) {
      case 'SimpleExpansion':
        this.reads.add(node.text.slice('$'.length))
        break
      case 'ParameterExpansion':
        this.noteExpansion(node)
        break
      case 'Assignment':
        this.sets.add(node.name)
        break
      case 'Redirect':
        // As in `exec {fd}>log`.
        if (node.descriptor?.type === 'FileDescriptorVariable') this.sets.add(node.descriptor.name)
        break
      case 'For':
      case 'Select':
        this.sets.add(node.name.value)
        break
      case 'ArithmeticWord':
        // Arithmetic can assign to any bare name, and takes one that is not set for 0.
        this.sets.add(node.value)
        break
      case 'TestUnary':
        if (EMPTINESS_TESTS.includes(node.operator)) this.noteTested(node.operand.text)
        break
      case 'Command':
        this.noteCommand(node)
        break
      default:
    }
  }

  private noteExpansion({ parameter, operation }: Extract<SyntaxNode, { type: 'ParameterExpansion' }>): void {
    const operator = operation?.type === 'Default' ? operation.operator : undefined
    // `${A:=x}` sets A. `${A:-x}` and `${A:+x}` work without it, but `${A:?}` needs it. `${!A*}` only lists names.
    if (operator?.endsWith('=')) this.sets.add(parameter)
    else if (operator && !operator.endsWith('?')) this.tested.add(parameter)
    else if (operation?.type !== 'Names') this.reads.add(parameter)
  }
}

/** Returns nothing for a command that has nothing to do with variables. */
export function findVariableUse(script: ShellScript): VariableUse | undefined {
  const findings = new Findings()
  walk(script, (node) => findings.note(node))
  const { tested, setsUnknown } = findings
  const reads = [...findings.reads].filter((name) => NAME.test(name) && !SET_BY_SHELL.test(name) && !tested.has(name))
  const sets = [...findings.sets].filter((name) => NAME.test(name))
  return reads.length > 0 || sets.length > 0 || setsUnknown ? { reads, sets, setsUnknown } : undefined
}
