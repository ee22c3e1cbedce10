import { createHash, randomUUID } from 'node:crypto';
import type { Server } from 'node:http';
import type { SQSEvent } from 'aws-lambda';
import { jsonService } from './json-service.ts';

export interface Message {
  readonly messageId: string;
  readonly body: string;
}

const md5 = (text: string): string => createHash('md5').update(text).digest('hex');

/** The two calls of SQS that the functions make. A message is acknowledged once `take` has it. */
export function sqsServer(take: (message: Message) => unknown): Server {
  return jsonService('application/x-amz-json-1.0', {
    async 'AmazonSQS.SendMessage'({ MessageBody: body }) {
      const messageId = randomUUID();
      await take({ messageId, body });
      return { MessageId: messageId, MD5OfMessageBody: md5(body) };
    },
    // Whoever takes the messages times their retries.
    'AmazonSQS.ChangeMessageVisibility': async () => ({}),
  });
}

/** What an event source with batches of one sends. */
export function sqsEvent({ messageId, body }: Message): SQSEvent {
  const now = String(Date.now());
  const record = {
    messageId,
    receiptHandle: randomUUID(),
    body,
    attributes: {
      ApproximateReceiveCount: '1',
      SentTimestamp: now,
      SenderId: 'local',
      ApproximateFirstReceiveTimestamp: now,
    },
    messageAttributes: {},
    md5OfBody: md5(body),
    eventSource: 'aws:sqs',
    eventSourceARN: 'arn:aws:sqs:us-east-1:000000000000:jobs',
    awsRegion: 'us-east-1',
  };
  return { Records: [record] };
}
