import type { Document } from '../parse/model.ts'
import type { NotebookTarget } from '../run/pane/notebook-target.ts'
import type { Run } from '../run/run.ts'

/** A run that has not been started yet, for whoever wants to follow it from outside its notebook. */
export interface NewRun {
  readonly run: Run<NotebookTarget>
  readonly document: Document
  /** The notebook's path, or its address without secrets. */
  readonly file: string
}
