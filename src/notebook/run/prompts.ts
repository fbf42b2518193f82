/** What the text before the cursor seems to be, where no mark tells. */

export const looksLikeQuestion = (text: string): boolean => /([?:]|[[(]y(es)?\/no?[\])])\s*$/i.test(text)

export const looksLikeShellPrompt = (text: string): boolean => /([$#]|(?<!\d)%) $/.test(text)

/** A shell's, a REPL's or a debugger's. */
export const looksLikePrompt = (text: string): boolean => looksLikeShellPrompt(text) || /([>❯»λ]|^\(\w+\)) $/.test(text)

/** Without what changes from one prompt to the next: numbers, and the directory after `user@host`. */
const likeness = (prompt: string): string => prompt.replace(/(@[\w.-]+)[: ].*([$#%] )$/, '$1$2').replace(/\d+/g, '0')

export const endsInPrompt = (text: string, prompt: string): boolean => likeness(text).endsWith(likeness(prompt))
