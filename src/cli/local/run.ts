/** The definition of `wtx run`. The code that runs a file is loaded only when the command is used. */
import { defineCommand } from './define.ts'

export const runCommand = defineCommand({
  names: ['run'],
  doc: "Run a file's commands in one shell that starts in its folder. The first failure stops it.",
  operands: 'FILE',
  completes: 'file',
  // The command runs programs, so it cannot be part of a chain of commands joined by `;`.
  standsAlone: true,
  // A `rare` flag is only named in the help. The reference describes it.
  flags: {
    block: { value: 'ID|NAME', many: true, completes: 'block', doc: 'Only this block. It may be given several times.' },
    section: { value: 'TITLE', completes: 'section', doc: 'Only the blocks under this heading.' },
    from: { value: 'ID', completes: 'block', doc: 'The blocks from this one on.' },
    set: { value: 'NAME=VALUE', many: true, doc: 'A value for a placeholder.' },
    setFromEnv: {
      value: 'NAME=VARIABLE',
      many: true,
      rare: true,
      doc: "A placeholder's value from an environment variable, which keeps a secret off the command line.",
    },
    choose: { value: 'LABEL', many: true, rare: true, doc: 'The tab to take from a group of alternatives.' },
    unlabelled: { rare: true, doc: 'Also run the blocks with no label, in a file that labels its other shell blocks.' },
    allowLogins: {
      rare: true,
      doc: 'Run the file although a login, such as `ssh HOST`, is followed by more commands.',
    },
    report: {
      value: 'FILE',
      many: true,
      completes: 'file',
      doc: 'Write a record of the run to this .md, .json or .xml (JUnit) file. It may be given several times.',
    },
    on: {
      value: 'HOSTS',
      many: true,
      doc: 'Run on these hosts through ssh, in step: `web1,web2`, or `@FILE` with one on each line.',
    },
    parallel: {
      value: 'N',
      numeric: true,
      rare: true,
      doc: 'Take the hosts through the file in batches of N. The default is 64.',
    },
    keepGoing: { rare: true, doc: 'When a command fails on a host, go on with the other hosts.' },
    via: { value: 'COMMAND', rare: true, doc: 'What gives a shell on a host, in place of ssh. Each `{}` is the host.' },
    linkTimeout: {
      value: 'SECONDS',
      numeric: true,
      rare: true,
      doc: 'How long a host may fail to answer before it counts as lost. The default is 30.',
    },
    check: { doc: "Also compare each command's output with the lines under it in a transcript." },
    dryRun: { doc: 'Print the commands, and run nothing.' },
    yes: { doc: 'Run commands that come from an address.' },
  },
  examples: [
    'run README.md --section Install',
    'run deploy.md --set region=eu-west-1 --dry-run',
    'run patch.md --on @hosts --parallel 1',
  ],
  async run(caller, flags, [name]) {
    const { runFile } = await import('./run-file.ts')
    return runFile(name!, flags, caller)
  },
})
