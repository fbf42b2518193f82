/**
 * The shape of the file that keeps a notebook's record, and the check that a file has that shape.
 * "Kept" here means stored in that file. A change to the shape needs a new version, and a way to read the old one.
 */
import { createHash } from 'node:crypto'
import { isObject } from '../../base/is-object.ts'
import type { RecordedStep } from './record.ts'

export const KEPT_VERSION = 1

export interface KeptStep extends RecordedStep {
  /** The same for all the steps of one run. */
  readonly run: string
  /** The step's number in its run. */
  readonly index: number
  /** When it joined the record, in milliseconds since the epoch. A skipped step has this too. */
  readonly added: number
  /** The `digestOf` the `key` of each command that this is the result of. A script's statements share one step. */
  readonly keys: readonly string[]
}

export interface KeptRecord {
  readonly version: typeof KEPT_VERSION
  /** The notebook's path, or its address without secrets. */
  readonly file: string
  /** How many of the oldest steps have been dropped to keep the record within its limit. */
  readonly dropped: number
  readonly steps: readonly KeptStep[]
}

const DIGEST_LENGTH = 32
const STATES: readonly unknown[] = ['ok', 'failed', 'sent', 'stopped', 'skipped']

/**
 * A hash to store in place of a path, or of a command's key. A key holds the command's text, which may have to stay off
 * the disk.
 */
export const digestOf = (text: string): string =>
  createHash('sha256').update(text).digest('hex').slice(0, DIGEST_LENGTH)

const isText = (value: unknown): boolean => typeof value === 'string'
const isNumberOrNull = (value: unknown): boolean => value === null || Number.isFinite(value)

function isStep(step: KeptStep): boolean {
  const optionalTexts = [step.host, step.user, step.pane, step.reason].map((text) => text ?? '')
  const texts = [step.run, step.command, step.output, ...optionalTexts, ...step.keys]
  return (
    texts.every(isText) &&
    Array.isArray(step.keys) &&
    Object.values(step.variables ?? {}).every(isText) &&
    [step.index, step.added, step.block, step.line].every(Number.isFinite) &&
    [step.exitCode, step.milliseconds].every(isNumberOrNull) &&
    STATES.includes(step.state) &&
    (step.started === null || (isText(step.started) && !Number.isNaN(Date.parse(step.started)))) &&
    step.headings.every(({ title, depth, line }) => isText(title) && Number.isFinite(line) && isHeadingDepth(depth))
  )
}

const MAX_HEADING_DEPTH = 100
const isHeadingDepth = (depth: number): boolean => Number.isInteger(depth) && depth >= 0 && depth <= MAX_HEADING_DEPTH

/** Reads the text of a record's file. The message of an error completes the sentence "The kept record …". */
export function parseKeptRecord(text: string): KeptRecord {
  let version: unknown
  try {
    const record = JSON.parse(text) as KeptRecord
    version = record.version
    const hasShape = isObject(record) && isText(record.file) && Number.isFinite(record.dropped)
    if (version === KEPT_VERSION && hasShape && record.steps.every(isStep)) return record
  } catch {
    // Text that is not JSON throws, and so does a check that reaches into a missing field. Both are damage.
  }
  if (typeof version === 'number' && version > KEPT_VERSION) {
    throw new Error(`is from a newer wtx (format ${version}; this one reads ${KEPT_VERSION})`)
  }
  throw new Error('is damaged')
}
