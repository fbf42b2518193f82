/** The package has no types, and the published ones describe an older marked. */
declare module 'marked-terminal' {
  export default class TerminalRenderer {
    constructor(options: Record<string, unknown>)
    /** Turns `:rocket:` into its emoji. */
    emoji(text: string): string
  }
}
