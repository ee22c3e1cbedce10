import { GetObjectCommand, NoSuchKey, PutObjectCommand, type S3Client } from '@aws-sdk/client-s3';
import type { S3Event } from 'aws-lambda';
import type { JobQueue, ObjectStore } from '../catalogue/stores.ts';
import { idSchema } from '../common/id.ts';
import { PREFIXES } from './settings.ts';

/** The version of the documents' and jobs' formats is in their keys. A table carries its own. */
const DOCUMENT_SUFFIX = '.v1.json';
const JOB_SUFFIX = '.v1.job';
/** For all tries together, since a request is waiting, and a job that is lost is sent again. */
const JOB_MS = 10_000;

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

export function tableStore(s3: S3Client, bucket: string): ObjectStore {
  return objectStore(s3, bucket, PREFIXES.tables, '.table');
}

/** A route has one job object, written anew each time. Its event is all that matters. */
export function jobQueue(s3: S3Client, bucket: string): JobQueue {
  return {
    async send(routeId) {
      const put = new PutObjectCommand({ Bucket: bucket, Key: PREFIXES.jobs + routeId + JOB_SUFFIX, Body: routeId });
      await s3.send(put, { abortSignal: AbortSignal.timeout(JOB_MS) });
    },
  };
}

/** The routes whose jobs an event announces. S3's test event has no records. */
export function routesIn({ Records = [] }: Partial<S3Event>): string[] {
  const ids = Records.flatMap(({ eventName, s3 }) => {
    // Keys come encoded as in a form.
    const key = new URLSearchParams(`key=${s3.object.key}`).get('key') ?? '';
    const isJob = eventName.includes('ObjectCreated') && key.startsWith(PREFIXES.jobs) && key.endsWith(JOB_SUFFIX);
    const id = key.slice(PREFIXES.jobs.length, -JOB_SUFFIX.length);
    return isJob && idSchema.safeParse(id).success ? [id] : [];
  });
  return [...new Set(ids)];
}
