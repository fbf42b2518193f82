/** The temporary files through which wtx tells a pane's own shell something. */
import { createHash } from 'node:crypto'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

const DIGEST_LENGTH = 24

/** The path of such a file for the shell with this nonce. The name does not give the nonce away. */
function shellFile(nonce: string, suffix: string): string {
  const digest = createHash('sha256').update(nonce).digest('hex')
  return join(tmpdir(), `wtx-${digest.slice(0, DIGEST_LENGTH)}${suffix}`)
}

/** The file through which fish gets a long line. */
export const fishLineFile = (nonce: string): string => shellFile(nonce, '')

/** While this file exists, the shell throws away its unread input before a prompt. See stray-input.ts. */
export const strayInputFlagOf = (nonce: string): string => shellFile(nonce, '.stray-input')
