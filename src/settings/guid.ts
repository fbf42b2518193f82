/** Profiles' GUIDs, derived as Windows Terminal derives them, so that its files refer to the same profiles. */
import { hash as hashOf } from 'node:crypto'
import { valueType } from './value-types.ts'

const GENERATED = '2bde4a90-d05f-401c-9492-e40884ead1d8'
const WRITTEN = 'f65ddb7e-706b-4499-8a50-40313caf510a'

/** UUID version 5, over the name in UTF-16. */
function derive(namespace: string, name: string): string {
  const bytes = Buffer.concat([Buffer.from(namespace.replace(/[{}-]/g, ''), 'hex'), Buffer.from(name, 'utf16le')])
  const hash = hashOf('sha1', bytes, 'buffer')
  hash[6] = (hash[6]! & 0x0f) | 0x50
  hash[8] = (hash[8]! & 0x3f) | 0x80
  return hash.toString('hex', 0, 16).replace(/(.{8})(.{4})(.{4})(.{4})(.*)/, '{$1-$2-$3-$4-$5}')
}

export const generatedGuid = (name: string): string => derive(GENERATED, name)

export const writtenGuid = (name: string, source?: string): string =>
  derive(source ? derive(WRITTEN, source) : WRITTEN, name)

/** In braces and lower case, if it is a GUID. */
export function normalGuid(text: string): string | undefined {
  const digits = /^\{?([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})\}?$/i.exec(text)?.[1]
  return digits && `{${digits.toLowerCase()}}`
}

export const guid = valueType({ expected: 'a GUID in braces', schema: { type: 'string' } }, (raw) =>
  typeof raw === 'string' ? normalGuid(raw) : undefined,
)
