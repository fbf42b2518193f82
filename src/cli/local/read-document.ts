import { withTimeLimit } from '../../base/time-limit.ts'
import type * as Parser from '../../notebook/parse/document.ts'
import { parsingTimeLimit, type Document } from '../../notebook/parse/model.ts'
import { load, locate, type Loaded } from '../../notebook/parse/source.ts'
import { loadBundle } from '../../protocol/installation.ts'
import type { LocalCaller } from './define.ts'

/** Reads and parses a notebook for a command that needs no daemon. The parser is loaded only now. */
export async function readDocument(
  name: string,
  { cwd }: Pick<LocalCaller, 'cwd'>,
): Promise<{ source: Loaded; document: Document }> {
  const source = await load(locate(name, cwd))
  const { parseDocument } = loadBundle<typeof Parser>('document')
  const tooSlow = `cannot read ${source.name}: it takes too long to parse`
  const { document } = withTimeLimit(parsingTimeLimit(source), tooSlow, () => parseDocument(source))
  return { source, document }
}
