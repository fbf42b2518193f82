/** Turns a path or a web address into something that a notebook pane can show. */
import { causeOf } from '../../base/errors.ts'
import { BYTES_PER_KB } from '../../base/units.ts'
import type { Dialogs } from '../../input/dialogs.ts'
import { visible } from '../../text/visible.ts'
import { displayNameOf, isAddress } from '../parse/source.ts'
import type { ReadOptions, Rendered, Renderer } from './renderer.ts'
import type { NotebookRequest } from './renderer-messages.ts'

/** How often the user is told how a slow download or parse is going. */
const PROGRESS_INTERVAL_MS = 1000

/** A notebook that has been read and rendered, and is ready to show. */
export interface Opened extends Rendered {
  /** How it was reached. Its links are followed with the same proxy and, on the same server, the same password. */
  readonly request: NotebookRequest
}

/** Rejects with a `Failure` if the notebook cannot be read. */
export async function openNotebook(
  renderer: Renderer,
  request: NotebookRequest,
  options?: ReadOptions,
): Promise<Opened> {
  return { ...(await renderer.renderPage(request, options)), request }
}

function describeDownload(receivedBytes: number, totalBytes: number | undefined): string {
  const kilobytes = (bytes: number): number => Math.ceil(bytes / BYTES_PER_KB)
  return totalBytes ? `${kilobytes(receivedBytes)} of ${kilobytes(totalBytes)} KB` : `${kilobytes(receivedBytes)} KB`
}

/** Opens a notebook that someone is waiting for. If that is slow, it tells them so, and lets Ctrl+C cancel it. */
export async function openNotebookWithProgress(
  renderer: Renderer,
  request: NotebookRequest,
  { user, signal }: { user: Dialogs; signal: AbortSignal },
): Promise<Opened> {
  const name = displayNameOf(request.location)
  const interruption = new AbortController()
  let downloaded = 'no answer yet'
  let releaseCtrlC: (() => void) | undefined

  const reportProgress = (): void => {
    // Ctrl+C is taken from the focused pane only once the user has been told of it.
    releaseCtrlC ??= user.cancelOnCtrlC?.(() => interruption.abort())
    const hint = releaseCtrlC ? ' (Ctrl+C cancels)' : ''
    if (isAddress(name)) user.notify(`Fetching ${name}: ${downloaded}${hint}`)
    else if (releaseCtrlC) user.notify(`Reading ${name}${hint}`)
  }
  const progressTimer = setInterval(reportProgress, PROGRESS_INTERVAL_MS)
  try {
    return await openNotebook(renderer, request, {
      signal: AbortSignal.any([signal, interruption.signal]),
      onProgress(receivedBytes, totalBytes) {
        downloaded = describeDownload(receivedBytes, totalBytes)
      },
    })
  } finally {
    clearInterval(progressTimer)
    releaseCtrlC?.()
  }
}

/** Makes a notebook that shows only why its file could not be read. A local file is read again when it reappears. */
export function unreadableNotebook(request: NotebookRequest, error: unknown): Opened {
  const name = displayNameOf(request.location)
  // A stamp identifies one version of a file. No real file has this one, so whatever turns up counts as a change.
  const unreadFile = { path: name, text: '', stamp: 'unread', encoding: 'utf8', bom: false } as const
  return {
    request,
    source: { name, text: '', markdown: true, file: isAddress(name) ? undefined : unreadFile },
    // This promise says when a page's code has been highlighted, and here there is no code.
    colored: Promise.resolve(),
    page: {
      headings: [],
      blocks: [],
      commands: [],
      items: [{ kind: 'text', text: visible(causeOf(error)), line: 1 }],
    },
  }
}
