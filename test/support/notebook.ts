import { expect } from 'vitest'
import { startWtx } from './wtx.ts'

export const fence = (code, info = 'sh') => `\`\`\`${info}\n${code}\n\`\`\`\n\n`

/** A shell in pane 0, and this text as a notebook in pane 1. */
export async function open(text, { program = ['bash'], name = 'a.md', ...options } = {}) {
  const wtx = startWtx(options)
  wtx.write(name, text)
  await wtx.ok('--size', '160,50', 'new-tab', ...program, ';', 'open', name)
  return Object.assign(wtx, {
    keys: (...keys) => wtx.ok('send-keys', '-t', '1', ...keys),
    page: (pattern) => expect.poll(() => wtx.text('1')).toMatch(pattern),
    runAll: async (...more) => (await wtx.run('run-block', '--all', '--wait', '--timeout', '20', ...more)).code,
    holds: (file, text) => expect.poll(() => wtx.read(file)).toBe(text),
  })
}
