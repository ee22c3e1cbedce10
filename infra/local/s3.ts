import { rename } from 'node:fs/promises';
import { createServer, type Server } from 'node:http';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import S3rver, { type FileStore } from '@20minutes/s3rver';
import type { S3Event } from 'aws-lambda';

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

/** The event that S3 sends for a new object. Its key is encoded as in a form, but for the slashes. */
export function objectCreatedEvent(bucket: string, object: { key: string; size: number; eTag: string }): S3Event {
  const key = new URLSearchParams({ key: object.key }).toString().slice('key='.length).replaceAll('%2F', '/');
  return {
    Records: [
      {
        eventVersion: '2.1',
        eventSource: 'aws:s3',
        awsRegion: 'us-east-1',
        eventTime: new Date().toISOString(),
        eventName: 'ObjectCreated:Put',
        userIdentity: { principalId: 'local' },
        requestParameters: { sourceIPAddress: '127.0.0.1' },
        responseElements: { 'x-amz-request-id': 'local', 'x-amz-id-2': 'local' },
        s3: {
          s3SchemaVersion: '1.0',
          configurationId: 'local',
          bucket: { name: bucket, ownerIdentity: { principalId: 'local' }, arn: `arn:aws:s3:::${bucket}` },
          object: { key, size: object.size, eTag: object.eTag, sequencer: Date.now().toString(16).toUpperCase() },
        },
      },
    ],
  };
}

/** An S3 server with one bucket, kept in this folder. */
export async function s3Server(
  directory: string,
  bucket: string,
  onCreated: (event: S3Event) => void,
): Promise<Server> {
  const s3rver = new S3rver({
    directory,
    silent: true,
    vhostBuckets: false,
    allowMismatchedSignatures: true,
    configureBuckets: [{ name: bucket }],
  });
  makeAtomic(s3rver.store);
  s3rver.on('event', ({ Records: [{ eventName, s3 }] }) => {
    if (eventName.startsWith('ObjectCreated:')) onCreated(objectCreatedEvent(bucket, s3.object));
  });
  await s3rver.configureBuckets();
  return createServer(s3rver.callback());
}
