// Neither package ships types. These cover what the local runner uses.

declare module 'dynalite' {
  import type { Server } from 'node:http';

  export default function dynalite(options: { path?: string; createTableMs?: number }): Server;
}

declare module '@20minutes/s3rver' {
  import type { RequestListener } from 'node:http';
  import type { Readable } from 'node:stream';

  export interface FileStore {
    putContent(path: string, content: Readable): Promise<[size: number, md5: string]>;
    putObject(object: { content: Readable }): Promise<unknown>;
    getObject(...args: unknown[]): Promise<unknown>;
    deleteObject(...args: unknown[]): Promise<unknown>;
    listObjects(...args: unknown[]): Promise<unknown>;
  }

  export default class S3rver {
    constructor(options: {
      directory: string;
      silent: boolean;
      vhostBuckets: boolean;
      allowMismatchedSignatures: boolean;
      configureBuckets: { name: string }[];
    });
    readonly store: FileStore;
    configureBuckets(): Promise<void>;
    callback(): RequestListener;
  }
}
