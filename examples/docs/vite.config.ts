import react from '@vitejs/plugin-react'
import { contexter } from 'contexter-store/vite'
import { defineConfig } from 'vite'

export default defineConfig({
  plugins: [react(), contexter({ prerender: 'src/server.tsx' })],
  // For pages that were written for Docusaurus or Starlight.
  resolve: {
    alias: {
      '@theme/Tabs': '/src/Tabs.tsx',
      '@theme/TabItem': '/src/TabItem.tsx',
      '@astrojs/starlight/components': '/src/components.tsx',
    },
  },
})
