/**
 * The notebook that a pane shows, and the ones that its links have led away from. This is history in a browser's sense,
 * and has nothing to do with a pane's scrolled-off rows.
 */
import { resolve } from 'node:path'
import { Failure } from '../../base/errors.ts'
import { probePaths } from '../../base/hanging-paths.ts'
import type { Dialogs } from '../../input/dialogs.ts'
import { decodePath } from '../../terminal/requests.ts'
import type { Size } from '../../text/geometry.ts'
import { isAddress, locationOf } from '../parse/source.ts'
import { openNotebookWithProgress, type Opened } from '../render/open-notebook.ts'
import type { NotebookHost } from './host.ts'
import { Notebook, type NotebookState } from './notebook.ts'

/** `https:` or `mailto:` at the start of a link. */
const URL_SCHEME = /^[a-z][\w+.-]*:/i

export class NotebookHistory {
  current: Notebook
  /** It is aborted when the pane closes, which cancels the reading of a linked notebook. */
  private readonly lifetime = new AbortController()

  constructor(
    /** The pane around the notebook. */
    private readonly host: NotebookHost,
    opened: Opened,
    private size: Size,
    state?: NotebookState,
  ) {
    this.current = new Notebook(host, opened, size, state)
  }

  resize(size: Size): void {
    this.size = size
    this.current.resize(size)
  }

  /** Goes to the file or heading that a link names. A web address is copied instead. */
  async followLink(link: string, user: Dialogs): Promise<void> {
    const [path = '', fragment] = link.split('#')
    if (URL_SCHEME.test(path)) return user.copy(link)
    if (path) {
      const { folder } = this.current
      // Find out in the background whether the path is on a mount that hangs, so that `locationOf` can refuse it.
      if (folder) await probePaths([resolve(folder, decodePath(path))])
      const request = { location: this.locationOf(path), env: this.current.request.env }
      const opened = await openNotebookWithProgress(this.host.renderer, request, { user, signal: this.lifetime.signal })
      const linked = new Notebook(this.host, opened, this.size)
      linked.earlier = [...this.current.earlier, this.current]
      this.current = linked
      user.notify('Backspace goes back')
    }
    if (!fragment) return
    const { page, viewport } = this.current
    const heading = page.headings.find(({ slug }) => slug === decodePath(fragment).toLowerCase())
    if (!heading) throw new Failure(`there is no heading #${fragment}`)
    viewport.showAtTop(viewport.itemAtLine(heading.line))
  }

  /** Closes the current notebook, and returns to the one whose link led to it. */
  goBack(): void {
    const previous = this.current.earlier.at(-1)
    if (!previous) return
    this.current.dispose()
    this.current = previous
    previous.viewport.selectionStart = undefined
  }

  dispose(): void {
    this.lifetime.abort()
    for (const notebook of [...this.current.earlier, this.current]) notebook.dispose()
  }

  /** Resolves a link's path against the current notebook's folder or address. */
  private locationOf(path: string): string {
    const { request, folder } = this.current
    // A relative link inherits any password in the notebook's address. A link that has a host of its own does not.
    if (isAddress(request.location)) return new URL(path, request.location).href
    return locationOf(resolve(folder!, decodePath(path)), folder)
  }
}
