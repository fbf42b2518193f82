/** Reads notebooks for the commands that need no session. The parsing happens in a child process. */
import type { Document } from '../../notebook/parse/model.ts'
import { locationOf, type Loaded } from '../../notebook/parse/source.ts'
import type { ListingFormat } from '../../notebook/render/block-listing.ts'
import { Renderer } from '../../notebook/render/renderer.ts'
import type { NotebookRequest } from '../../notebook/render/renderer-messages.ts'
import type { LocalCaller } from './define.ts'

type Reader = Pick<LocalCaller, 'cwd' | 'env' | 'renderer' | 'signal'>

const requestFor = (name: string, { cwd, env }: Reader): NotebookRequest => ({
  location: locationOf(name, cwd),
  env,
})

/** Lends `work` the daemon's renderer or, outside the daemon, one that lasts only as long as the work. */
async function withRenderer<T>(caller: Reader, work: (renderer: Renderer) => Promise<T>): Promise<T> {
  if (caller.renderer) return work(caller.renderer)
  // The `document` bundle cannot draw pages, which is not needed here, and so it starts sooner.
  const renderer = new Renderer('document')
  try {
    return await work(renderer)
  } finally {
    renderer.dispose()
  }
}

/** Reads and parses the file, folder or web address that the user has named. */
export function readDocument(name: string, caller: Reader): Promise<{ source: Loaded; document: Document }> {
  return withRenderer(caller, (renderer) => renderer.readDocument(requestFor(name, caller), { signal: caller.signal }))
}

/** Resolves to the text that `wtx blocks` prints for a file, folder or address. */
export function readBlockListing(name: string, format: ListingFormat, caller: Reader): Promise<string> {
  const options = { signal: caller.signal }
  return withRenderer(caller, (renderer) => renderer.listBlocks(requestFor(name, caller), format, options))
}
