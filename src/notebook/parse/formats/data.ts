/** JSON, YAML and other known kinds of data. They are shown in colour, and have no commands. */
import { notRunnable } from '../commands/span.ts'
import { isDataLabel } from '../languages.ts'
import { wholeFileOutline, type Format } from './format.ts'

export const data: Format = {
  kind: 'data',
  claims: ({ extension }) => isDataLabel(extension),
  read: (file) => wholeFileOutline(file, file.extension, notRunnable(`${file.extension} is data`)),
}
