// The API's bundle alone. It answers quotes, ten at a time as a search would load their tables, and tells its peak memory.
import { inBatches } from '../../../lib/common/batches.ts';
import { expectOffer } from './load.ts';

const bundle = import(process.argv[2]);

process.on('message', async (events) => {
  const { handler } = await bundle;
  for (const batch of inBatches(events, 10))
    await Promise.all(batch.map(async (event) => expectOffer((await handler(event)).body)));
  process.send(Math.round(process.resourceUsage().maxRSS / 1024));
});
process.on('disconnect', () => process.exit());
