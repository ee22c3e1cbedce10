// DynamoDB as `serve` runs it: on disk, and in another thread than its callers.
import { startStorage } from '../../../infra/local/storage.ts';

const storage = await startStorage({ folder: process.argv[2] });
process.send(storage.environment);
process.on('disconnect', () => storage.close());
