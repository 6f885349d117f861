import react from '@vitejs/plugin-react'
import { defineConfig } from 'vite'

export default defineConfig({
  plugins: [react()],
  base: './',
  build: { outDir: '../../dist/navigator', emptyOutDir: true, assetsDir: '', chunkSizeWarningLimit: 700 },
  // To work on the navigator, run `npm start`, and beside it `npx vite examples/react-tree`.
  server: {
    proxy: {
      '^/(events|refresh|@batch|@call|@query|@search|render/|files/)': { target: 'http://127.0.0.1:4400' },
    },
  },
})
