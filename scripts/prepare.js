// npm runs this after an install in a checkout, and before it packs. Plain JavaScript, since any Node may run it.
import { execSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';

if (['typescript', '@types/ws', 'vite-plugin-pwa'].every((name) => existsSync(`node_modules/${name}`))) {
  // tsc removes nothing, and what an older build left would be packed.
  rmSync('dist', { recursive: true, force: true });
  execSync('npm run build', { stdio: 'inherit' });
} else if (process.env.npm_command === 'pack' || process.env.npm_command === 'publish') {
  console.error('The build needs the development dependencies: run `npm ci` first.');
  process.exitCode = 1;
} else if (process.env.npm_config_global === 'true' && !existsSync('dist/src/cli.js')) {
  // For `npm install -g` of a git URL, npm installs no development dependencies, and would end well with no command.
  console.error(
    'npm cannot build TodoQL in a global install. In a clone, run `npm install` and `npm pack`, and install that file.',
  );
  process.exitCode = 1;
} else if (!process.features.typescript) {
  console.error('Without development dependencies, `npm start` needs Node 22.18 or later: upgrade, or run `npm ci`.');
}
