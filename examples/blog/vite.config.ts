import react from '@vitejs/plugin-react'
import { contexter } from 'contexter-store/vite'
import { defineConfig } from 'vite'

export default defineConfig({ plugins: [react(), contexter({ prerender: 'src/server.tsx' })] })
