import react from '@vitejs/plugin-react';
import { defineConfig, type Plugin } from 'vite';
import { VitePWA } from 'vite-plugin-pwa';
import { writeOperationTypes } from './operation-types.ts';

const operationTypes: Plugin = {
  name: 'operation-types',
  buildStart: writeOperationTypes,
  watchChange: (path) => (path.endsWith('.graphql') ? writeOperationTypes() : undefined),
};

export default defineConfig(({ command }) => ({
  // The built app uses relative addresses, so that it also works under the path of PUBLIC_URL.
  base: command === 'build' ? './' : '/app/',
  build: { outDir: '../dist/app', emptyOutDir: true, assetsInlineLimit: 0, chunkSizeWarningLimit: 1000 },
  server: {
    proxy: {
      '^/(?!app(/|$))': {
        target: process.env.VITE_TODOQL_URL ? new URL(process.env.VITE_TODOQL_URL).origin : 'http://127.0.0.1:3100',
        ws: true,
      },
    },
  },
  plugins: [
    operationTypes,
    react(),
    VitePWA({
      registerType: 'prompt',
      injectRegister: false,
      strategies: 'injectManifest',
      srcDir: 'worker',
      filename: 'sw.ts',
      injectManifest: { globPatterns: ['**/*.{js,css,html,svg,png}'], rollupFormat: 'iife' },
      manifest: {
        name: 'TodoQL',
        short_name: 'TodoQL',
        description: 'Todos for you and the people you live and work with',
        theme_color: '#ffffff',
        background_color: '#ffffff',
        // The service worker answers this request, so the shared text does not reach the server or its log.
        share_target: {
          action: './',
          method: 'GET',
          enctype: 'application/x-www-form-urlencoded',
          params: { title: 'title', text: 'text', url: 'url' },
        },
        icons: [
          { src: 'icon-192.png', sizes: '192x192', type: 'image/png' },
          { src: 'icon-512.png', sizes: '512x512', type: 'image/png' },
          { src: 'icon-512.png', sizes: '512x512', type: 'image/png', purpose: 'maskable' },
        ],
      },
    }),
  ],
}));
