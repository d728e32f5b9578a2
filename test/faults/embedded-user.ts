// A process that opens the embedded database, prints its url, and then ends as its second argument says.
import { text } from 'node:stream/consumers';
import { openEmbeddedDatabase } from '../../src/platform/database/embedded/embedded-database.ts';

export type Ending = 'close when told' | 'exit' | 'run out of work';

const [dataDir = '', ending] = process.argv.slice(2) as [string, Ending];
const database = await openEmbeddedDatabase({ dataDir });

if (ending === 'close when told') process.on('SIGINT', () => console.log('draining'));
console.log(database.url);

if (ending === 'exit') process.exit(0);
if (ending === 'close when told') {
  await text(process.stdin);
  await database.close();
}
