// The synthesized functions, with the template's variables and triggers, on the local servers.
import { join } from 'node:path';
import { closeServer, listenOnLoopback } from '../../../infra/local/loopback.ts';
import { secretsManagerServer } from '../../../infra/local/secrets-manager.ts';
import { sqsEvent } from '../../../infra/local/sqs.ts';
import { startStorage } from '../../../infra/local/storage.ts';
import { builtPackage } from '../../support/built.ts';
import { behindGateway } from '../../support/http.ts';
import { startRecorder } from './recorder.ts';

export async function deployLocally(stack) {
  const { FunctionThread } = await import(join(await builtPackage(), 'infra/local/function-thread.js'));
  const [[table], [bucket]] = [stack.all('DynamoDB::Table'), stack.all('S3::Bucket')];
  const storage = await startStorage({ tableName: table.name, bucketName: bucket.name });
  const secrets = new Map(
    stack.all('SecretsManager::Secret').map(({ name }) => [name, { current: `value-of-${name}` }]),
  );
  const secretsManager = secretsManagerServer(async (id) => secrets.get(id));
  const endpoints = {
    dynamodb: storage.dynamoDbEndpoint,
    s3: storage.s3Endpoint,
    sqs: storage.sqsEndpoint,
    secretsmanager: await listenOnLoopback(secretsManager),
  };

  const functions = {};
  const logs = [];
  for (const name of ['api', 'solver', 'scheduler']) {
    const { Properties, bundleFolder, grants } = stack.lambda(name);
    const recorder = await startRecorder(endpoints);
    const toRecorder = ['DYNAMODB', 'S3', 'SQS', 'SECRETS_MANAGER'].map((service) => [
      `AWS_ENDPOINT_URL_${service}`,
      recorder.url,
    ]);
    const thread = new FunctionThread({
      name,
      bundleFolder,
      environment: { ...storage.environment, ...Object.fromEntries(toRecorder), ...Properties.Environment.Variables },
      memoryMb: Properties.MemorySize,
      timeoutSeconds: Properties.Timeout,
      onLog: (line) => logs.push(JSON.parse(line)),
    });
    functions[name] = { thread, recorder, grants };
  }

  const jobs = [];
  storage.onMessage((message) => jobs.push(sqsEvent(message)));
  const front = await behindGateway((event) => functions.api.thread.invoke(event));

  return {
    url: front.url,
    functions,
    logs,
    /** What the command in a stack's output would print. */
    read: (output) => secrets.get(/--secret-id (\S+)/.exec(stack.outputs[output].Value)[1]).current,
    async runJobs() {
      while (jobs.length > 0) await functions.solver.thread.invoke(jobs.shift());
    },
    async close() {
      await front.close();
      for (const { thread, recorder } of Object.values(functions)) await Promise.all([thread.stop(), recorder.close()]);
      await Promise.all([closeServer(secretsManager), storage.close()]);
    },
  };
}
