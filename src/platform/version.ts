import { createRequire } from 'node:module';

/** The package finds itself by name, since this file lies deeper once it is compiled. */
export function version(): string {
  return (createRequire(import.meta.url)('todoql/package.json') as { version: string }).version;
}
