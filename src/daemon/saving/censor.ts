/** Takes out of a saved session what must not be on disk: secrets, and with `restore.history` off, commands. */
import { dirname } from 'node:path'
import { digestOf } from '../../notebook/report/kept-format.ts'
import type { SecretMask } from '../../notebook/secrets/mask.ts'
import { secretsInTypedCommand } from '../../notebook/secrets/typed-command.ts'
import type { Pane } from '../../workspace/model.ts'
import type { PaneRecord } from '../../workspace/saved/records.ts'

/** Adds to the workspace's mask the secrets that the user has typed into a pane's shell, as values of wtx's `--set`. */
export function learnTypedSecrets({ content, workspace }: Pane): void {
  for (const { text = '' } of content.terminal?.shell.commands.values() ?? []) {
    for (const secret of secretsInTypedCommand(text)) workspace.secrets.add(secret)
  }
}

/** The directory itself, or else the nearest one above it whose path holds no secret. */
function directoryWithoutSecrets(directory: string, secrets: SecretMask): string {
  const parent = dirname(directory)
  return secrets.isIn(directory) && parent !== directory ? directoryWithoutSecrets(parent, secrets) : directory
}

/**
 * Takes the secrets out of the saved form of a pane. A command that holds one is left out rather than masked, because a
 * restore would offer to run the masked command. `keepsText` is the setting `restore.history`.
 */
export function censorPane(pane: PaneRecord, secrets: SecretMask, { keepsText }: { keepsText: boolean }): PaneRecord {
  const { running, request, notebook, cwd, location } = pane
  const mayKeep = (text: string): boolean => keepsText && !secrets.isIn(text)
  const hasSecretArgument = request?.commandline?.some((word) => secrets.isIn(word))
  return {
    ...pane,
    cwd: directoryWithoutSecrets(cwd, secrets),
    location: location && secrets.apply(location),
    running: running !== undefined && mayKeep(running) ? running : undefined,
    request: request && {
      ...request,
      commandline: hasSecretArgument ? undefined : request.commandline,
      tabTitle: request.tabTitle && secrets.apply(request.tabTitle),
    },
    notebook: notebook && {
      ...notebook,
      // A result's key holds its command's text, so a hash of the key is saved where that text may not be.
      results: notebook.results.map(([key, result]) => [mayKeep(key) ? key : digestOf(key), result]),
    },
  }
}

/** Masks the secrets in a pane's saved text. */
export function censorHistory(history: Buffer, secrets: SecretMask): Buffer {
  return secrets.isEmpty ? history : Buffer.from(secrets.apply(history.toString()))
}
