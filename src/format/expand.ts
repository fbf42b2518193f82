/** Fills in a parsed format, giving plain text, styled text or a shell command. */
import { Failure } from '../base/errors.ts'
import type { Line, Span, Style } from '../text/style.ts'
import { COMBINERS, isTrue, TRANSFORMS } from './modifiers.ts'
import { BINARY_MODIFIERS, LOOP_MODIFIERS, type Format, type FormatNode, type Modifier } from './parse.ts'
import { ShellCommandBuilder, type ShellCommand } from './shell-command.ts'
import { strftime } from './strftime.ts'
import { applyStyle } from './style.ts'

/** Where a format's values come from. */
export interface FormatScope {
  /** Returns a variable's value, or nothing for an unknown variable, which expands to the empty string. */
  lookUp(name: string): string | undefined
  /** Lists the sessions (`S`), tabs (`W`, tmux's windows) or panes (`P`) that a loop such as `#{W:…}` goes over. */
  loopOver?(letter: string): readonly { readonly scope: FormatScope; readonly isCurrent: boolean }[]
}

export interface ExpandOptions {
  /**
   * The time that fields such as `%H` show. If it is left out, a `%` is plain text, as in the `-F` of tmux's listings.
   */
  readonly now?: Date
  /**
   * Returns what a `#(…)` last printed. `source` is the command as it was written. Without this callback, every `#(…)`
   * expands to the empty string.
   */
  readonly commandOutput?: (command: ShellCommand, source: string) => string
}

/** A stretch of the result: text from the format itself, a value, or the inside of a `#[…]`. */
interface Fragment {
  readonly kind: 'written' | 'value' | 'style'
  readonly text: string
}

/**
 * The limits on one expansion. Nested loops and substitutions multiply, so a short format could otherwise stall the
 * daemon.
 */
const MAX_STEPS = 100_000
const MAX_TOTAL_LENGTH = 2 ** 20

/** Splits a command's output at each `#[…]`, and captures what is inside it. */
const STYLE_IN_OUTPUT = /#\[([^[\]]*)\]/

function joinFragments(fragments: readonly Fragment[]): string {
  return fragments.map(({ kind, text }) => (kind === 'style' ? `#[${text}]` : text)).join('')
}

class Expansion {
  private steps = 0
  private totalLength = 0

  constructor(private readonly options: ExpandOptions) {}

  expand(format: Format, scope: FormatScope): Fragment[] {
    return format.flatMap((node) => {
      const fragments = this.expandNode(node, scope)
      // A condition's text has been counted already, when its branch was expanded.
      if (node.kind !== 'condition') this.countTowardsLimits(joinFragments(fragments))
      return fragments
    })
  }

  toShellCommand(format: Format, scope: FormatScope): ShellCommand {
    const builder = new ShellCommandBuilder()
    for (const node of format) {
      // The quoting modifier `q` is dropped outside quotes. There the builder already makes a value one word, and the
      // backslashes that `q` adds would become part of that word.
      const fragments = this.expand([builder.isInsideQuotes ? node : withoutQuoting(node)], scope)
      for (const fragment of fragments) {
        if (fragment.kind === 'written') builder.addScript(fragment.text)
        else builder.addValue(joinFragments([fragment]))
      }
    }
    return builder.command
  }

  /** Counts one step and the text that it made, and throws once the expansion is over its limits. */
  private countTowardsLimits(text: string): void {
    this.steps++
    this.totalLength += text.length
    if (this.steps > MAX_STEPS || this.totalLength > MAX_TOTAL_LENGTH)
      throw new Failure('the format makes too much text')
  }

  private toText(format: Format, scope: FormatScope): string {
    return joinFragments(this.expand(format, scope))
  }

  private expandNode(node: FormatNode, scope: FormatScope): Fragment[] {
    const { now, commandOutput } = this.options
    switch (node.kind) {
      case 'text':
        return [{ kind: 'written', text: now ? strftime(node.text, now) : node.text }]
      case 'variable':
        return [{ kind: 'value', text: scope.lookUp(node.name) ?? '' }]
      case 'style':
        return [{ kind: 'style', text: this.toText(node.body, scope) }]
      case 'command': {
        // Scripts for tmux's status line print styles such as `#[fg=red]`, so those are applied. Nothing else in the
        // output is expanded. `split` puts the captured styles at the odd indexes.
        const output = commandOutput?.(this.toShellCommand(node.body, scope), node.source) ?? ''
        return output.split(STYLE_IN_OUTPUT).map((text, index) => ({ kind: index % 2 ? 'style' : 'value', text }))
      }
      case 'condition':
        return this.expand(isTrue(this.toText(node.test, scope)) ? node.then : node.otherwise, scope)
      case 'modified':
        return this.expandModified(node.modifiers, node.operands, scope)
    }
  }

  private expandModified(modifiers: readonly Modifier[], operands: readonly Format[], scope: FormatScope): Fragment[] {
    let fragments = this.expandOperands(modifiers, operands, scope)
    // The modifiers apply in the order of `TRANSFORMS`, whatever their order in the format.
    for (const [name, transform] of TRANSFORMS) {
      for (const modifier of modifiers.filter((candidate) => candidate.name === name)) {
        const value = joinFragments(fragments.filter(({ kind }) => kind !== 'style'))
        const text = transform(value, this.argumentsOf(modifier, scope))
        this.countTowardsLimits(text)
        fragments = [{ kind: 'value', text }]
      }
    }
    return fragments
  }

  /** Expands what follows the colon in `#{…:…}`: for each item of a loop, as two values to combine, or as it is. */
  private expandOperands(
    modifiers: readonly Modifier[],
    [first = [], second]: readonly Format[],
    scope: FormatScope,
  ): Fragment[] {
    const loop = modifiers.find(({ name }) => LOOP_MODIFIERS.has(name))
    if (loop) {
      const items = scope.loopOver?.(loop.name) ?? []
      // A loop's second operand, if it has one, is the format for the current item.
      return items.flatMap((item) => this.expand(item.isCurrent && second ? second : first, item.scope))
    }
    const binary = modifiers.find(({ name }) => BINARY_MODIFIERS.has(name))
    if (!binary || !second) return this.expand(first, scope)
    const combine = COMBINERS[binary.name]!
    const text = combine(this.toText(first, scope), this.toText(second, scope), this.argumentsOf(binary, scope))
    return [{ kind: 'value', text }]
  }

  /**
   * Expands a modifier's arguments, but not as time fields. A `%` there is an operator, as in `e|%`, or belongs to the
   * pattern for a variable's time, as in `t/f/%H`.
   */
  private argumentsOf({ args }: Modifier, scope: FormatScope): string[] {
    const textOfNode = (node: FormatNode): string => (node.kind === 'text' ? node.text : this.toText([node], scope))
    return args.map((arg) => arg.map(textOfNode).join(''))
  }
}

function withoutQuoting(node: FormatNode): FormatNode {
  if (node.kind !== 'modified') return node
  return { ...node, modifiers: node.modifiers.filter(({ name }) => name !== 'q') }
}

/** Expands a format to plain text, in which each `#[…]` stays as tmux prints it. It may throw a `Failure`. */
export function expandToText(format: Format, scope: FormatScope, options: ExpandOptions = {}): string {
  return joinFragments(new Expansion(options).expand(format, scope))
}

/** Expands a format to styled text that starts in the style `base`. It may throw a `Failure`. */
export function expandToLine(format: Format, scope: FormatScope, base: Style, options: ExpandOptions = {}): Line {
  const spans: Span[] = []
  let style = base
  for (const { kind, text } of new Expansion(options).expand(format, scope)) {
    if (kind === 'style') style = applyStyle(style, text, base)
    else if (text) spans.push({ text, style })
  }
  return spans
}

/** Expands a format that is a shell command, so that no value in it can run. It may throw a `Failure`. */
export function expandToShellCommand(format: Format, scope: FormatScope, options: ExpandOptions = {}): ShellCommand {
  return new Expansion(options).toShellCommand(format, scope)
}
