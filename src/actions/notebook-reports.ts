/** The actions on a notebook's record, which holds what has been run from it. A report is the record in one format. */
import { UsageError } from '../base/errors.ts'
import { saveReport } from '../notebook/view/report-saving.ts'
import { oneOf, text } from '../settings/value-types.ts'
import { defineAction } from './define.ts'
import { currentNotebook } from './notebook-runs.ts'

export const notebookReportActions = [
  defineAction({
    name: 'report',
    doc: "Print what has been run from the tab's notebook, with its results and output.",
    args: { format: { type: oneOf(['markdown', 'json', 'junit']), doc: 'The default is `markdown`.' } },
    title: "Show the notebook's report",
    cli: {
      names: ['report'],
      flags: {
        json: { doc: 'Print JSON instead of markdown.' },
        junit: { doc: 'Print JUnit XML instead of markdown.' },
      },
      toArgs({ json, junit }) {
        if (json && junit) throw new UsageError('give only one of --json and --junit')
        if (json) return { format: 'json' }
        return junit ? { format: 'junit' } : {}
      },
      examples: ['report', 'report --json'],
    },
    producesOutput: () => true,
    async run(context, { format = 'markdown' }) {
      const report = await currentNotebook(context).notebook.record.report()
      const { formatReport } = await import('../notebook/report/formats.ts')
      context.caller.print(formatReport(report, format))
    },
  }),

  defineAction({
    name: 'saveReport',
    doc: "Save the report of the tab's notebook to a file.",
    args: {
      path: { type: text, doc: "The file, relative to the notebook's folder. Without it, wtx asks for a name." },
    },
    title: "Save the notebook's report…",
    run(context, { path }) {
      const { notebook, cwd } = currentNotebook(context)
      return saveReport(notebook, context.user, { folder: cwd, path })
    },
  }),

  defineAction({
    name: 'clearResults',
    doc: "Clear the results of the tab's notebook, and delete its record from disk.",
    title: "Clear the notebook's results",
    cli: { names: ['clear-results'], examples: ['clear-results'] },
    run: (context) => currentNotebook(context).notebook.clearResults(),
  }),
]
