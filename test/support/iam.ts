// The local servers allow everything, so each call that a handler makes in a test is held to its function's grants here.
import { AsyncLocalStorage } from 'node:async_hooks';
import { GRANTS } from '../../infra/access.ts';

const running = new AsyncLocalStorage();

/** The handler, whose calls then count as this function's. */
export const asFunction =
  (name, handler) =>
  (...args) =>
    running.run(name, handler, ...args);

const S3_ACTIONS = { ListObjectsV2: 'ListBucket', HeadObject: 'GetObject' };

/** What IAM would refuse of an SDK call, if anything. */
export function denial({ service, command, input }) {
  const name = running.getStore();
  if (!name || (service !== 's3' && service !== 'dynamoDb')) return undefined;
  const [action, part] =
    service === 's3'
      ? [`s3:${S3_ACTIONS[command] ?? command}`, input.Key ? `/${input.Key.split('/')[0]}/*` : '']
      : [`dynamodb:${command}`, input.IndexName ? `/index/${input.IndexName}` : ''];
  const isAllowed = GRANTS[name].some((grant) => grant.part === part && grant.actions.includes(action));
  return isAllowed ? undefined : `infra/access.ts doesn't grant the ${name} function ${action} on "${part}"`;
}
