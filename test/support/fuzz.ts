/** The number of inputs that a slow property test tries, which `FUZZ=N` makes N times as large. */
export const fuzzRuns = (count) => count * Number(process.env.FUZZ ?? 1)
