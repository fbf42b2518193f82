/**
 * The GUIDs of profiles. A profile is a named set of settings for new panes, such as their program and colours.
 * They are derived as Windows Terminal derives them, so its files refer to the same profiles.
 */
import { hash } from 'node:crypto'
import { valueType } from './value-types.ts'

/** These are Windows Terminal's UUID namespaces. */
const GENERATED_PROFILE_NAMESPACE = '2bde4a90-d05f-401c-9492-e40884ead1d8'
const NAMED_PROFILE_NAMESPACE = 'f65ddb7e-706b-4499-8a50-40313caf510a'

const UUID_BYTES = 16

/** Two bytes of a UUID start with fixed bits. The rest of each byte, under `hashMask`, comes from the hash. */
const VERSION_5 = { byteIndex: 6, fixedBits: 0x50, hashMask: 0x0f }
const STANDARD_VARIANT = { byteIndex: 8, fixedBits: 0x80, hashMask: 0x3f }

/** Splits 32 hexadecimal digits into the five groups of a GUID. */
const DIGIT_GROUPS = /(.{8})(.{4})(.{4})(.{4})(.{12})/

const HEX = '[0-9a-f]'
/** Matches `{2c4de342-38b7-51cf-b940-2309a097f518}`, with or without the braces, and captures what is inside them. */
const GUID = new RegExp(`^\\{?(${HEX}{8}-${HEX}{4}-${HEX}{4}-${HEX}{4}-${HEX}{12})\\}?$`, 'i')

/** The GUID of a profile that wtx generates, such as one for a shell or an ssh host. */
export function guidOfGeneratedProfile(name: string): string {
  return deriveGuid(GENERATED_PROFILE_NAMESPACE, name)
}

/** The GUID of a profile that a file gives a name but no GUID. `source` is the application that supplies it, if any. */
export function guidOfNamedProfile(name: string, source?: string): string {
  const namespace = source ? deriveGuid(NAMED_PROFILE_NAMESPACE, source) : NAMED_PROFILE_NAMESPACE
  return deriveGuid(namespace, name)
}

/** Returns the GUID in braces and in lower case, or `undefined` if the text is no GUID. */
export function normalizeGuid(text: string): string | undefined {
  const digits = GUID.exec(text)?.[1]
  return digits && `{${digits.toLowerCase()}}`
}

export const guidType = valueType({ expected: 'a GUID in braces', schema: { type: 'string' } }, (raw) =>
  typeof raw === 'string' ? normalizeGuid(raw) : undefined,
)

/** Makes a version 5 UUID. Windows Terminal hashes the name in UTF-16, where most libraries use UTF-8. */
function deriveGuid(namespace: string, name: string): string {
  const namespaceBytes = Buffer.from(namespace.replace(/[{}-]/g, ''), 'hex')
  const nameBytes = Buffer.from(name, 'utf16le')
  const digest = hash('sha1', Buffer.concat([namespaceBytes, nameBytes]), 'buffer')
  for (const { byteIndex, fixedBits, hashMask } of [VERSION_5, STANDARD_VARIANT]) {
    digest[byteIndex] = fixedBits | (digest[byteIndex]! & hashMask)
  }
  return digest.toString('hex', 0, UUID_BYTES).replace(DIGIT_GROUPS, '{$1-$2-$3-$4-$5}')
}
