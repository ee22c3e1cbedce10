import {
  DeleteObjectCommand,
  GetObjectCommand,
  ListObjectsV2Command,
  NoSuchKey,
  PutObjectCommand,
  type S3Client,
} from '@aws-sdk/client-s3';
import type { ObjectStore } from '../catalogue/stores.ts';
import { PREFIXES } from './settings.ts';

/** The version of the documents' format is in their keys. A table carries its own. */
const DOCUMENT_SUFFIX = '.v1.json';

function objectStore(s3: S3Client, Bucket: string, prefix: string, suffix: string): ObjectStore {
  // By `StartAfter`, since the local S3 has no continuation tokens.
  async function list(start = '', StartAfter?: string): ReturnType<ObjectStore['list']> {
    const { Contents = [], IsTruncated } = await s3.send(
      new ListObjectsV2Command({ Bucket, Prefix: prefix + start, StartAfter }),
    );
    const objects = Contents.flatMap(({ Key, LastModified }) =>
      Key?.endsWith(suffix) && LastModified
        ? { name: Key.slice(prefix.length, -suffix.length), writtenAt: LastModified.getTime() }
        : [],
    );
    return IsTruncated ? [...objects, ...(await list(start, Contents.at(-1)?.Key))] : objects;
  }
  return {
    list,
    async delete(name) {
      await s3.send(new DeleteObjectCommand({ Bucket, Key: prefix + name + suffix }));
    },
    async get(name, abortSignal) {
      try {
        const { Body } = await s3.send(new GetObjectCommand({ Bucket, Key: prefix + name + suffix }), { abortSignal });
        return await Body?.transformToByteArray();
      } catch (error) {
        if (error instanceof NoSuchKey) return undefined;
        throw error;
      }
    },
    async put(name, Body) {
      await s3.send(new PutObjectCommand({ Bucket, Key: prefix + name + suffix, Body }));
    },
  };
}

export function documentStore(s3: S3Client, bucket: string): ObjectStore {
  return objectStore(s3, bucket, PREFIXES.routes, DOCUMENT_SUFFIX);
}

export function timetableStore(s3: S3Client, bucket: string): ObjectStore {
  return objectStore(s3, bucket, PREFIXES.timetables, DOCUMENT_SUFFIX);
}

export function networkDocumentStore(s3: S3Client, bucket: string): ObjectStore {
  return objectStore(s3, bucket, PREFIXES.network, DOCUMENT_SUFFIX);
}

export function tableStore(s3: S3Client, bucket: string): ObjectStore {
  return objectStore(s3, bucket, PREFIXES.tables, '.table');
}
