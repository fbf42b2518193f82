import { splitCommands } from '../base/shell-words.ts'

/** Divides the arguments that follow the global options into commands. No arguments give no command. */
export function splitArguments(args: readonly string[], isCommand: (name: string) => boolean): string[][] {
  const [only] = args
  if (args.length === 1 && isCommand(/^\s*([^\s;]*)/.exec(only!)![1]!))
    return splitCommands(only!).map(({ words }) => words)
  const commands: string[][] = args.length > 0 ? [[]] : []
  args.forEach((word, at) => {
    const endsCommand = word !== '\\;' && /^\S*;$/.test(word) && (word === ';' || isCommand(args[at + 1] ?? ''))
    if (word !== ';') commands.at(-1)!.push(word === '\\;' ? ';' : endsCommand ? word.slice(0, -1) : word)
    if (endsCommand) commands.push([])
  })
  return commands
}
