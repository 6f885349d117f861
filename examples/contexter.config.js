import { defineConfig } from 'contexter-store'
import { stylesheets } from 'contexter-store/plugins'

export default defineConfig({ root: 'sample', all: true, plugins: [stylesheets()] })
