/** The factors between units of time, and between units of size. */

export const MS_PER_SECOND = 1000
export const MS_PER_MINUTE = 60_000
export const MS_PER_DAY = 86_400_000

export const BYTES_PER_KB = 1024
export const BYTES_PER_MB = 2 ** 20
