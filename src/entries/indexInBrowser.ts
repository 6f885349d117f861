// What a browser bundle gets for `contexter-store`: the same names, without Node's modules.
export { defineConfig, defineSite } from '../config/defineConfig.js'
export { load, watch } from '../folder/inBrowser.js'
export * from './shared.js'
export { openProject } from '../site/openProjectInBrowser.js'
