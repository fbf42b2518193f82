/** Saves a notebook's report to a file that the user names. The key `W` and the palette share this. */
import { existsSync, statSync } from 'node:fs'
import { homedir } from 'node:os'
import { basename, extname, resolve } from 'node:path'
import { Failure } from '../../base/errors.ts'
import { pathExists, probePaths } from '../../base/hanging-paths.ts'
import type { Dialogs } from '../../input/dialogs.ts'
import type { Notebook } from './notebook.ts'

/** Suggests a name such as `deploy-report-2026-03-01-093005.md`. The time is in UTC, as the report's own times are. */
function suggestedName({ title }: Notebook): string {
  const [date, time] = new Date().toISOString().split(/[T.]/)
  return `${basename(title, extname(title))}-report-${date}-${time!.replaceAll(':', '')}.md`
}

/** Saves the report at `path`, or asks the user for a path. A relative path starts at `folder`. */
export async function saveReport(
  notebook: Notebook,
  user: Dialogs,
  { folder, path }: { folder: string; path?: string },
): Promise<void> {
  if ((await notebook.record.report()).steps.length === 0) throw new Failure('nothing has been run from this notebook')
  const name = (path ?? (await user.ask({ title: 'Save the report as', initial: suggestedName(notebook) })))?.trim()
  if (!name) return
  const file = resolve(folder, name.replace(/^~(?=\/)/, homedir()))
  const { formatOfName, formatReport } = await import('../report/formats.ts')
  const { prepareReportFile, writeReportFile } = await import('../report/report-file.ts')
  // This finds out in the background whether the path hangs, so that the checks below cannot stall the daemon.
  await probePaths([file])
  // Writing to a named pipe would stop the daemon until something read it.
  if (pathExists(file) && !statSync(file).isFile())
    throw new Failure(`cannot write ${file}: it is not an ordinary file`)
  prepareReportFile(file, notebook.source.name)
  if (existsSync(file) && !(await user.confirm(`${file} exists. Replace it?`))) return
  writeReportFile(file, formatReport(await notebook.record.report(), formatOfName(file) ?? 'markdown'))
  user.notify(`Saved the report as ${file}`)
}
