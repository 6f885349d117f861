export * from './shared.js'
export { defineConfig, defineSite, type Config, type SiteOptions } from '../config/defineConfig.js'
export type { ImageFormat, ResizeOptions } from '../config/resizeOptions.js'
export { load, watch } from '../folder/inNode.js'
