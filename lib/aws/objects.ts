import { GetObjectCommand, NoSuchKey, PutObjectCommand, type S3Client } from '@aws-sdk/client-s3';
import type { ObjectStore } from '../catalogue/stores.ts';
import { PREFIXES } from './settings.ts';

/** The version of the documents' format is in their keys. A table carries its own. */
const DOCUMENT_SUFFIX = '.v1.json';

function objectStore(s3: S3Client, Bucket: string, prefix: string, suffix: string): ObjectStore {
  return {
    async get(name) {
      try {
        const { Body } = await s3.send(new GetObjectCommand({ Bucket, Key: prefix + name + suffix }));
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

export function tableStore(s3: S3Client, bucket: string): ObjectStore {
  return objectStore(s3, bucket, PREFIXES.tables, '.table');
}
