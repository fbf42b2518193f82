'use strict'
// The bundles get this file in place of cli-highlight, which marked-terminal imports to colour code blocks.
// wtx colours them itself (src/notebook/render/highlight.ts), and cli-highlight would bring in an HTML parser and a
// second, older highlight.js. Even without that second copy, it adds 290 KB to the renderer's bundle, and about 15 ms to
// the 225 ms of CPU time that the renderer takes to start on Node 20.

/** @param {string} code */
exports.highlight = (code) => code
