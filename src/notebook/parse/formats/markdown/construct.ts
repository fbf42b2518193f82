/**
 * A construct is a piece of syntax that a documentation site adds to markdown, such as `:::tip … :::` or
 * `<Tabs> … </Tabs>`. Whatever its syntax, it has a body, and a role that says what to make of the body.
 */
import { isTrue, readPairs } from '../../metadata.ts'
import { toneOf, type Inactive } from '../../outline.ts'

export type Role =
  /** A call-out is a box such as a tip or a warning. `inactive` says why the site's readers may not see it. */
  | { readonly kind: 'callout'; readonly name: string; readonly title: string; readonly inactive?: Inactive }
  /**
   * A tab is one of several alternatives, such as "Linux" and "macOS". With `codeLabel`, its body is code in that
   * language, and not markdown.
   */
  | { readonly kind: 'tab'; readonly label: string; readonly startsGroup?: boolean; readonly codeLabel?: string }
  /** In a `codeGroup` each fence is a tab. With `codeLabel`, each tab holds code in that language. */
  | { readonly kind: 'tabGroup' | 'codeGroup'; readonly codeLabel?: string }
  /** The body is a code block, and `label` names its language. */
  | { readonly kind: 'code'; readonly label: string }
  /** A `wrapper` draws nothing but its body, and what is `hidden` draws nothing at all. */
  | { readonly kind: 'wrapper' | 'hidden' }

export interface Construct {
  /** How many characters of the text it takes. */
  readonly length: number
  readonly role: Role
  /** Its body, without the indent. */
  readonly body: readonly string[]
  /** How many lines after the construct's first line its body starts. */
  readonly bodyOffset: number
  /** Whether it is an element of MDX, in which an indent never makes code. */
  readonly isComponent?: boolean
}

/** What surrounds the text in which a construct is looked for. */
export interface Context {
  /** Whether the text is MDX, or inside one of its components. */
  readonly isMdx: boolean
  /** The language of the tabs here, when their group says that they hold code. */
  readonly tabCodeLabel?: string
}

export const unquote = (text: string): string => text.trim().replace(/^(["'`])(.*)\1$/, '$2')

const NAMES_OF_TAB = /^(tab|tab-?item|tab-?panel?-item|code-?tab|code-group-item|group-tab)$/i
const NAMES_OF_TAB_GROUP = /^(tabs|tab-?set|tab-?pane|tab-?group|code-?tabs|panel-tabset)$/i
const NAMES_OF_CODE = /^(highlight|code(-?(block|cell|snippet|FromInline))?|sourcecode|text|terminal|command|prism)$/i

/** What a construct is for, going by its name and the arguments after that, such as `tab` and `name="Linux"`. */
export function roleOf(name: string, args: string): Role {
  const pairs = args.includes('=') ? readPairs(args) : {}
  // Arguments are pairs such as `title="Linux"`, or bare text such as `"Linux"`. Before pairs, one bare word may stand.
  const bareArgs = args.includes('=') ? (/^\s*("[^"]*"|[^\s="]+(?=\s|$))/.exec(args)?.[1] ?? '') : args
  const title = pairs.title ?? pairs.label ?? pairs.name ?? pairs.header ?? pairs.heading ?? pairs.tabName
  const firstArgument = /"([^"]*)"|\S+/.exec(bareArgs)
  const positional = firstArgument?.[1] ?? firstArgument?.[0] ?? ''
  if (NAMES_OF_TAB.test(name)) {
    const label = title ?? pairs.value ?? (bareArgs.trim().startsWith('"') ? positional : bareArgs)
    const codeLabel = pairs.text === 'true' ? undefined : (pairs.codelang ?? pairs.lang)
    return { kind: 'tab', label: unquote(label.replace(/^\{|\}$/g, '')), codeLabel }
  }
  // The tabs of the Docsy theme hold code, unless the group says that they hold text.
  if (name === 'tabpane' && !isTrue(pairs.text) && pairs.code !== 'false')
    return { kind: 'tabGroup', codeLabel: pairs.lang ?? '' }
  if (NAMES_OF_TAB_GROUP.test(name)) return { kind: 'tabGroup' }
  if (/^code-?group$/i.test(name)) return { kind: 'codeGroup' }
  const namesLanguage = /code|highlight/i.test(name) && (pairs.lang ?? pairs.language) !== undefined
  if (NAMES_OF_CODE.test(name) || namesLanguage) {
    const impliedLabel = /^(terminal|command)$/i.test(name) ? 'console' : ''
    const label = pairs.lang ?? pairs.language ?? pairs.syntax ?? (impliedLabel || positional)
    return { kind: 'code', label: label.toLowerCase() }
  }
  if (/^comment$/i.test(name)) return { kind: 'hidden' }
  // Only the known names of call-outs, such as `note` and `warning`, have a tone. Any other name just wraps its body.
  if (!toneOf(name)) return { kind: 'wrapper' }
  // `<Callout type="warning">` and `{{< alert warning >}}` give their tone as an argument.
  const tone = [pairs.type, pairs.style, pairs.color, pairs.variant, positional].find((each) => each && toneOf(each))
  const isGeneric = /^(admonition|alert|callout|notice|aside|hint)$/i.test(name)
  if (isGeneric && tone) return { kind: 'callout', name: tone, title: title ?? '' }
  return { kind: 'callout', name: isGeneric && name !== 'hint' ? 'note' : name, title: title ?? unquote(bareArgs) }
}
