import { DeleteObjectCommand, GetObjectCommand, PutObjectCommand } from '@aws-sdk/client-s3';
import { smallRoute } from '../support/service.ts';
import { outcome } from '../support/shop.ts';

/** A route whose clients pay up to exactly this fare for seats that never run short, so that a quote names its table. */
export function routeAt(fare, changes = {}) {
  return smallRoute({
    relations: [{ from: 'A', to: 'C', popularity: 1, acceptance: [{ price: fare, probability: 1 }] }],
    demand: [{ hoursBefore: 1, perHour: 0.1 }],
    ...changes,
  });
}

/** The fare that a departure quotes, or the problem. */
export async function fareOf(departure) {
  const answer = await departure.ask();
  return answer.body.available ? answer.body.price.amount / 100 : outcome(answer);
}

export const statusOf = async (api, id) => (await api.admin('GET', `/v1/routes/${id}`)).body;

export const touches = (prefix, command) => (call) => call.command === command && call.input.Key?.startsWith?.(prefix);

export const failing = (matches) => (call, send) => (matches(call) ? Promise.reject(new Error('it is down')) : send());

/** The object that holds a route's current table. */
export async function tableOf({ services, storage }, id) {
  const { table } = await services.catalogue.get(id);
  const object = { Bucket: storage.bucketName, Key: `tables/${table.name}.table` };
  const bytes = await (await storage.s3.send(new GetObjectCommand(object))).Body.transformToByteArray();
  const write = (Body) => storage.s3.send(new PutObjectCommand({ ...object, Body }));
  return {
    missing: () => storage.s3.send(new DeleteObjectCommand(object)),
    truncated: () => write(bytes.subarray(0, bytes.length >> 1)),
    flipped: () => write(bytes.map((byte, i) => (i === bytes.length >> 1 ? byte ^ 1 : byte))),
  };
}
