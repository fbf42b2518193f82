/**
 * The files that are made from the definitions of commands, actions, keys and settings in src/.
 * `npm run docs` writes them, and a test fails when they are stale.
 */
import { manPage } from './man-page.ts'
import { referencePage } from './reference.ts'
import { settingsSchema } from './schema.ts'

const REFERENCE_PAGES = ['docs/cli.md', 'docs/keys.md', 'docs/settings.md', 'docs/actions.md', 'docs/events.md']

type GeneratedFile = [path: string, text: string]

export function generatedFiles(): GeneratedFile[] {
  return [
    ...REFERENCE_PAGES.map((path): GeneratedFile => [path, referencePage(path)]),
    ['defaults/settings.schema.json', `${JSON.stringify(settingsSchema(), null, 1)}\n`],
    ['docs/wtx.1', manPage()],
  ]
}
