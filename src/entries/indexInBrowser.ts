// What `contexter-store` itself is to a browser's bundler: the same names, without Node.
export { defineConfig, defineSite } from '../config/defineConfig.js'
export { load, watch } from './openInBrowser.js'
export * from './shared.js'
