import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parseDocument } from '../../../src/notebook/parse/document.ts'
import { formatReport } from '../../../src/notebook/report/formats.ts'
import { parseKeptRecord } from '../../../src/notebook/report/kept-format.ts'
import { DROPPED_OUTPUT, MAX_KEPT_RECORD_BYTES, withinLimit } from '../../../src/notebook/report/limits.ts'
import { NotebookRecord } from '../../../src/notebook/report/notebook-record.ts'
import { RecordFile } from '../../../src/notebook/report/record-file.ts'
import { SecretMask } from '../../../src/notebook/secrets/mask.ts'
import { resultNote, resultSymbol } from '../../../src/notebook/view/result-text.ts'
import { Results } from '../../../src/notebook/view/results.ts'
import { DIM, textOf } from '../../../src/text/style.ts'
import { fence } from '../../support/notebook.ts'
import { scratch } from '../../support/wtx.ts'

const FIXTURE = readFileSync('test/fixtures/records/version-1.json', 'utf8')
const {
  file: LOCATION,
  steps: [STEP],
} = JSON.parse(FIXTURE)
const unchanged = (step) => step

/** Opens the record of a notebook whose file on disk has this text. */
function openRecord(text) {
  const recordFolder = scratch()
  const { path } = new RecordFile(recordFolder, LOCATION)
  writeFileSync(path, text)
  const warnings = []
  const host = { recordFolder, secrets: new SecretMask(), keepsText: () => true, warn: (each) => warnings.push(each) }
  return { record: new NotebookRecord(host, LOCATION), warnings, path }
}

test('a record of version 1 gives its report', async () => {
  const markdown = formatReport(await openRecord(FIXTURE).record.report(), 'markdown')
  expect(markdown).toContain('line 6 · on db1 as root · 2026-03-01 09:30:05 UTC · 0.4s · with NAMESPACE=prod')
  expect(markdown).toContain('no longer kept: 2')
})

test('a record of version 1 gives dimmed results with their age, and none for a skipped step', () => {
  const text = fence('kubectl -n $NAMESPACE get pods\necho done')
  const keys = parseDocument({ name: 'a.md', text, markdown: true }).document.commands.map(({ key }) => key)
  const results = new Results()
  results.loadFromRecord(keys, openRecord(FIXTURE).record.latestSteps())
  expect(resultSymbol(results.of(keys[0]))).toMatchObject({ text: '✗', style: { attrs: DIM } })
  expect(textOf(resultNote(results.of(keys[0])))).toMatch(/^exit 3 · \d+d ago$/)
  expect(results.of(keys[1])).toEqual([])
})

test.for([
  ['{"version": 2}', /from a newer wtx \(format 2/],
  [FIXTURE.slice(0, 200), /is damaged/],
])('a record that cannot be read is set aside, with a warning', ([text, message]) => {
  const { warnings, path } = openRecord(text)
  expect(warnings.join()).toMatch(message)
  expect(readFileSync(`${path}.aside`, 'utf8')).toBe(text)
})

test('a record with any one value changed is refused, or can be printed', () => {
  fc.assert(
    fc.property(fc.constantFrom(...Object.keys(STEP)), fc.jsonValue(), (key, value) => {
      const text = JSON.stringify({ version: 1, file: 'a', dropped: 0, steps: [{ ...STEP, [key]: value }] })
      let record
      try {
        record = parseKeptRecord(text)
      } catch (error) {
        expect(error.message).toBe('is damaged')
        return
      }
      for (const format of ['markdown', 'json', 'junit']) expect(formatReport(record, format)).not.toBe('')
    }),
  )
})

test("two panes with one notebook keep each other's steps", () => {
  const folder = scratch()
  new RecordFile(folder, LOCATION).update([{ ...STEP, run: 'late', added: 2 }], unchanged)
  new RecordFile(folder, LOCATION).update([{ ...STEP, run: 'early', added: 1 }], unchanged)
  expect(new RecordFile(folder, LOCATION).read().steps.map(({ run }) => run)).toEqual(['early', 'late'])
})

test('past its limit, a file loses old outputs and no step', () => {
  const file = new RecordFile(scratch(), LOCATION)
  const output = 'x'.repeat(200_000)
  file.update(
    Array.from({ length: 20 }, (_, index) => ({ ...STEP, index, output })),
    unchanged,
  )
  const { steps } = file.read()
  expect(statSync(file.path).size).toBeLessThan(MAX_KEPT_RECORD_BYTES + 1000)
  expect(steps).toHaveLength(20)
  expect(steps[0].output).toBe(DROPPED_OUTPUT)
  expect(steps.at(-1).output).toBe(output)
})

test('the oldest steps go when dropping outputs is not enough', () => {
  const steps = [0, 1, 2].map((index) => ({ ...STEP, index, command: 'x'.repeat(10_000) }))
  expect(withinLimit(steps, 25_000).map(({ index }) => index)).toEqual([1, 2])
})

test('only the records of the latest hundred notebooks are kept', () => {
  const folder = join(scratch(), 'records')
  mkdirSync(folder)
  for (let count = 0; count < 105; count++) writeFileSync(join(folder, `${count}.json`), '')
  const file = new RecordFile(folder, LOCATION)
  file.update([STEP], unchanged)
  expect(readdirSync(folder)).toHaveLength(100)
  expect(existsSync(file.path)).toBe(true)
})
