import { rename } from 'node:fs/promises';
import { createServer, type Server } from 'node:http';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import S3rver, { type FileStore } from '@20minutes/s3rver';

/**
 * s3rver writes an object in place, so a reader, or a restart after a crash, could find half of one. Here an object is
 * renamed into place once whole, and calls take turns, so that a size always belongs to the bytes that follow it.
 */
function makeAtomic(store: FileStore): void {
  let last: Promise<unknown> = Promise.resolve();
  const inTurn = <Result>(work: () => Promise<Result>): Promise<Result> => {
    const result = last.then(work);
    last = result.catch(() => {});
    return result;
  };

  const putContent = store.putContent.bind(store);
  store.putContent = async (path, content) => {
    const written = await putContent(`${path}.partial`, content);
    await rename(`${path}.partial`, path);
    return written;
  };
  const putObject = store.putObject.bind(store);
  store.putObject = async (object) => {
    // Received first, so that a slow sender holds nobody up.
    object.content = Readable.from([await buffer(object.content)]);
    return inTurn(() => putObject(object));
  };
  for (const name of ['getObject', 'deleteObject', 'listObjects'] as const) {
    const call = store[name].bind(store);
    store[name] = (...args) => inTurn(() => call(...args));
  }
}

/** An S3 server with one bucket, kept in this folder. */
export async function s3Server(directory: string, bucket: string): Promise<Server> {
  const s3rver = new S3rver({
    directory,
    silent: true,
    vhostBuckets: false,
    allowMismatchedSignatures: true,
    configureBuckets: [{ name: bucket }],
  });
  makeAtomic(s3rver.store);
  await s3rver.configureBuckets();
  return createServer(s3rver.callback());
}
