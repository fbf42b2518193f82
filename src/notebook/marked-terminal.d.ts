/** The package has no types, and the published ones describe an older marked. */
declare module 'marked-terminal' {
  export default class TerminalRenderer {
    constructor(options: Record<string, unknown>, highlightOptions: Record<string, unknown>)
    /** Turns `:rocket:` into its emoji. */
    emoji(text: string): string
    /** Ends with a blank line. */
    code(token: { text: string; lang: string }): string
  }
}
