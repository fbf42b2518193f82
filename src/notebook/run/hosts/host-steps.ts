/** Makes the steps of a file for each host, which here is a machine that the file runs on. */
import type { Document, NotebookCommand } from '../../parse/model.ts'
import type { Step } from '../step.ts'
import { fillStep, stepsOf } from '../steps.ts'
import { bindHost, usesHost, valuesOn } from './host-placeholder.ts'

export interface HostStepOptions {
  readonly document: Document
  readonly commands: readonly NotebookCommand[]
  /** The values of the placeholders, by name. */
  readonly values: ReadonlyMap<string, string>
  /** The file's name as messages give it. */
  readonly label: string
}

/** The file's folder is not on the host, so a block's `cwd` is relative to the home directory there. */
export const FOLDER_ON_HOST = '~'

/**
 * Adds to each entry the steps for its host. All hosts share the steps that have no `{{host}}`, so that a host costs
 * little memory.
 */
export function stepsOnHosts<Entry extends { readonly host: string }>(
  entries: readonly Entry[],
  { document, commands, values, label }: HostStepOptions,
): (Entry & { steps: readonly Step[] })[] {
  // `bindHost` and `valuesOn` together make `{{host}}` stand for the host's name.
  const fillOn = (host: string, command: NotebookCommand): Pick<Step, 'text' | 'secrets'> =>
    fillStep(bindHost(command), valuesOn(host, values), label)
  const textOf = (command: NotebookCommand): Pick<Step, 'text' | 'secrets'> => fillOn(entries[0]!.host, command)
  const shared = stepsOf(document, commands, { textOf, folder: FOLDER_ON_HOST })
  // A step with a `directory` is the `cd` that is added for a block's `cwd`, which is the same on every host.
  const differing = new Set(shared.filter(({ command, directory }) => directory === undefined && usesHost(command)))
  return entries.map((entry) => ({
    ...entry,
    steps: shared.map((step) => (differing.has(step) ? { ...step, ...fillOn(entry.host, step.command) } : step)),
  }))
}
