import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { SWEEP_EVENT } from '../../../infra/functions.ts';
import { scheduledEvent } from '../../../infra/local/schedule.ts';
import { ApiClient } from '../../../lib/api/client.ts';
import { sample } from '../../release/samples.ts';
import { scratchFolder } from '../../support/serve.ts';
import { smallRoute } from '../../support/service.ts';
import { deployLocally } from './deployment.ts';
import { allows, synthesize } from './template.ts';

const outdir = scratchFolder();
// Short-lived quotes, since learning judges a quote only once it has expired.
const stack = await synthesize(outdir, { quoteSeconds: '3' });
afterAll(() => rmSync(outdir, { recursive: true }));

const FUNCTIONS = ['api', 'solver', 'scheduler'];
/** Grants for what these tests don't bring about. */
const RARE = {
  // An upgrade, another instance's documents, and a network that has changed often.
  api: [/Scan/, /GetObject\/(network|routes|timetables)/, /PutObject\/network/],
  // An upgrade, a run that is withdrawn, the clean-up after 37 days, and a job that starts another.
  solver: [/Scan/, /DeleteItem/, /DeleteObject/, /PutObject\/timetables/, /SendMessage/],
  // What a request left when it died.
  scheduler: [/BatchWriteItem|DeleteItem/, /GetObject\/routes/],
};
const only = (type) => {
  expect(stack.all(type)).toHaveLength(1);
  return stack.all(type)[0].Properties;
};

describe('the template', () => {
  test('deleting the stack keeps the table, the bucket, the secrets and the logs; a failed first deploy, only the protected table', () => {
    const kept = ['DynamoDB::Table', 'S3::Bucket', 'SecretsManager::Secret', 'Logs::LogGroup'].flatMap(stack.all);
    expect(kept.map((resource) => resource.DeletionPolicy)).toEqual([
      'Retain',
      ...Array(7).fill('RetainExceptOnCreate'),
    ]);
  });

  test('the table is on demand and recoverable, and the bucket is private and encrypted', () => {
    expect(only('DynamoDB::Table')).toMatchObject({
      BillingMode: 'PAY_PER_REQUEST',
      PointInTimeRecoverySpecification: { PointInTimeRecoveryEnabled: true },
      TimeToLiveSpecification: { AttributeName: 'ttl', Enabled: true },
    });
    const bucket = only('S3::Bucket');
    expect(Object.values(bucket.PublicAccessBlockConfiguration)).toEqual([true, true, true, true]);
    expect(JSON.stringify(bucket.BucketEncryption)).toContain('AES256');
  });

  test('new jobs trigger the solver, the rule triggers the scheduler, and what fails goes to the dead-letter queue', () => {
    const [solver, scheduler] = [stack.lambda('solver'), stack.lambda('scheduler')];
    const deadLetters = stack.all('SQS::Queue')[0].arn;
    const jobs = stack.all('SQS::Queue')[1];
    expect(only('Lambda::EventSourceMapping')).toEqual({
      EventSourceArn: jobs.arn,
      FunctionName: solver.name,
      BatchSize: 1,
      ScalingConfig: { MaximumConcurrency: 3 },
    });
    expect(jobs.Properties.RedrivePolicy).toEqual({ deadLetterTargetArn: deadLetters, maxReceiveCount: 5 });
    expect(jobs.Properties.VisibilityTimeout).toBeGreaterThan(solver.Properties.Timeout);
    expect(stack.all('Events::Rule').map(({ Properties }) => Properties)).toMatchObject([
      {
        ScheduleExpression: 'cron(0 2 * * ? *)',
        Targets: [{ Arn: scheduler.arn, DeadLetterConfig: { Arn: deadLetters } }],
      },
      { ScheduleExpression: 'rate(1 minute)', Targets: [{ Arn: scheduler.arn, Input: '{"sweep":true}' }] },
    ]);
    expect(solver.Properties).toMatchObject({
      MemorySize: 3008,
      Timeout: 900,
    });
    expect(scheduler.Properties.DeadLetterConfig).toEqual({ TargetArn: deadLetters });
  });

  test("the stage is throttled, and the gateway's own errors are problem JSON", () => {
    expect(only('ApiGateway::Stage').MethodSettings).toMatchObject([
      { ThrottlingRateLimit: 100, ThrottlingBurstLimit: 200 },
    ]);
    const responses = stack.all('ApiGateway::GatewayResponse').map(({ Properties }) => Properties);
    expect(responses.map(({ ResponseType }) => ResponseType)).toEqual(
      expect.arrayContaining(['DEFAULT_4XX', 'DEFAULT_5XX', 'THROTTLED']),
    );
    for (const { StatusCode, ResponseParameters, ResponseTemplates } of responses) {
      expect(ResponseParameters['gatewayresponse.header.Content-Type']).toBe("'application/problem+json'");
      expect(JSON.parse(ResponseTemplates['application/json'])).toMatchObject({
        status: Number(StatusCode),
        code: expect.any(String),
      });
    }
  });

  test('every alarm notifies a topic that CloudWatch may publish to', () => {
    const actions = stack.all('CloudWatch::Alarm').map(({ Properties }) => Properties.AlarmActions);
    expect(actions).toEqual(Array(7).fill([stack.all('SNS::Topic')[0].name]));
    expect(only('SNS::TopicPolicy').PolicyDocument.Statement).toContainEqual(
      expect.objectContaining({ Effect: 'Allow', Principal: { Service: 'cloudwatch.amazonaws.com' } }),
    );
  });
});

describe("an upgrade of the first release's stack", () => {
  const released = sample('template');
  const { Resources: now, Outputs } = stack.template;

  test('removes only the trigger from the bucket, and leaves no custom resource', () => {
    const gone = Object.keys(released.Resources).filter(
      (id) => !now[id] && !/^(RestApiDeployment|CDKMetadata)/.test(id),
    );
    expect(gone.filter((id) => !/^Bucket(Notifications|AllowBucketNotifications)/.test(id))).toEqual([]);
    expect(Object.keys(Outputs)).toEqual(expect.arrayContaining(Object.keys(released.Outputs)));
    expect(Object.values(now).filter(({ Type }) => !Type.startsWith('AWS::') || /CustomResource/.test(Type))).toEqual(
      [],
    );
    // Deleting the old resource clears the bucket's notifications, so the new trigger can't be one.
    expect(only('S3::Bucket')).not.toHaveProperty('NotificationConfiguration');
  });

  test('changes no secret, and adds one index to the table, which is the most that an update may', () => {
    const ofType = (type) => Object.entries(released.Resources).filter(([, { Type }]) => Type === type);
    for (const [id, { Properties }] of ofType('AWS::SecretsManager::Secret'))
      expect(now[id].Properties).toEqual(Properties);
    const [[id, { Properties }]] = ofType('AWS::DynamoDB::Table');
    expect(now[id].Properties).toEqual({
      ...Properties,
      AttributeDefinitions: expect.arrayContaining(Properties.AttributeDefinitions),
      GlobalSecondaryIndexes: [...Properties.GlobalSecondaryIndexes, expect.anything()],
    });
  });
});

test('a stack revived on its data keeps the bucket to TLS, and takes the largest settings', async () => {
  const revived = await synthesize(join(outdir, 'revived'), {
    existingTableName: 'kept',
    existingBucketName: 'kept',
    requestsPerSecond: '10000',
    solverMemoryMb: '10240',
    solverConcurrency: '50',
  });
  expect(['S3::Bucket', 'DynamoDB::Table'].flatMap(revived.all)).toEqual([]);
  const [[own], [policy]] = [stack.all('S3::BucketPolicy'), revived.all('S3::BucketPolicy')];
  expect(policy.name).toBe(own.name);
  expect(policy.Properties).toEqual(
    JSON.parse(JSON.stringify(own.Properties).replaceAll(own.Properties.Bucket, 'kept')),
  );
  expect(revived.all('ApiGateway::Stage')[0].Properties.MethodSettings).toMatchObject([
    { ThrottlingRateLimit: 10_000, ThrottlingBurstLimit: 5_000 },
  ]);
  expect(revived.lambda('solver').Properties.MemorySize).toBe(10_240);
  expect(revived.all('Lambda::EventSourceMapping')[0].Properties.ScalingConfig).toEqual({ MaximumConcurrency: 50 });
});

describe('the synthesized bundles', () => {
  let aws: Awaited<ReturnType<typeof deployLocally>>;
  let admin: ApiClient;
  let sales: ApiClient;
  let booking: { id: string };
  let order: { id: string; code: string };
  beforeAll(async () => {
    aws = await deployLocally(stack);
    admin = new ApiClient(aws.url, aws.read('ReadAdminKey'));
    sales = new ApiClient(aws.url, aws.read('ReadSalesKey'));
  });
  afterAll(() => aws.close());

  const inHours = (hours) => new Date(Date.now() + hours * 3_600_000).toISOString();
  const trip = { from: 'A', to: 'C' };

  // These build on each other, in order.

  test('solve an uploaded route, and sell a seat on it', async () => {
    await admin.json('PUT', '/v1/routes/r', smallRoute({ learn: true }));
    await aws.runJobs();
    for (let n = 1; n <= 12; n++)
      await admin.json('PUT', `/v1/departures/d${n}`, { route: 'r', departsAt: inHours(n) });
    const { quote } = await sales.json('POST', '/v1/quotes', { departure: 'd1', ...trip });
    booking = await sales.json('POST', '/v1/bookings', { quote, holdSeconds: 600 });
    expect(await sales.json('POST', `/v1/bookings/${booking.id}/confirm`)).toMatchObject({ status: 'confirmed' });
    expect((await sales.json('GET', '/v1/departures/d1')).loads).toEqual([1, 1]);
    await expect(sales.json('GET', '/v1/routes')).rejects.toMatchObject({ status: 403 });
  });

  test('put a timetable on sale, and take an order for a journey', async () => {
    await admin.json('PUT', '/v1/routes/r/timetable', { daysAhead: 4, runs: [{ id: 'noon', time: '12:00' }] });
    await admin.json('PUT', '/v1/rules/dearer', { priceFactor: 1.1 });
    await aws.runJobs();
    const { items } = await sales.json('POST', '/v1/journeys', { ...trip, after: inHours(30), before: inHours(60) });
    order = await sales.json('POST', '/v1/orders', { quotes: [items[0].rides[0].quote] });
    expect(order).toMatchObject({ status: 'confirmed', tickets: [{ departure: expect.stringMatching(/^noon-/) }] });
    await aws.functions.scheduler.thread.invoke(SWEEP_EVENT);
  });

  test('learn from the quotes on the schedule', async () => {
    for (let n = 0; n < 110; n++) await sales.json('POST', '/v1/quotes', { departure: `d${1 + (n % 12)}`, ...trip });
    await sales.json('POST', '/v1/searches', { route: 'r', ...trip, after: inHours(0), before: inHours(24) });
    const night = async () => {
      await aws.functions.scheduler.thread.invoke(scheduledEvent(new Date()));
      await aws.runJobs();
      return admin.json('GET', '/v1/routes/r');
    };
    await expect
      .poll(night, { timeout: 60_000, interval: 2_000 })
      .toMatchObject({ revision: 2, author: 'learning', status: 'ready' });
  });

  test('answer every GET of the OpenAPI document, and serve the console', async () => {
    const { paths } = await sales.json('GET', '/v1/openapi.json');
    const ids = { routes: 'r', departures: 'd1', bookings: booking.id, orders: order.id, rules: 'dearer' };
    const values = { route: 'r', ...trip, after: inHours(0), before: inHours(24), code: order.code };
    const readable = Object.entries(paths).filter(([, { get }]) => get);
    expect(readable.length).toBeGreaterThan(12);
    for (const [path, { get }] of readable) {
      const required = (get.parameters ?? []).filter(
        (parameter) => parameter.in === 'query' && (parameter.required || parameter.name === 'code'),
      );
      const query = new URLSearchParams(required.map(({ name }) => [name, values[name]]));
      await admin.text('GET', `${path.replace('{id}', ids[path.split('/')[2]]).replace('{revision}', '1')}?${query}`);
    }
    expect(await (await fetch(`${aws.url}/console`)).text()).toContain('<title>Fareline');
  });

  test("carry out the operator's changes", async () => {
    const price = { amount: 0, currency: 'EUR', scale: 2 };
    await admin.json('POST', '/v1/departures/d2/bookings', { key: 'guide', ...trip, seats: 1, price });
    await sales.json('POST', `/v1/bookings/${booking.id}/cancel`);
    await admin.json('PATCH', '/v1/departures/d1', { closed: true });
    await admin.text('DELETE', '/v1/departures/d3');
    await admin.json('POST', '/v1/routes/r/revisions/1/restore');
    await admin.json('POST', '/v1/routes/r/recompute');
    await admin.json('PUT', '/v1/routes/other', smallRoute());
    await aws.runJobs();
    await admin.text('DELETE', '/v1/routes/other');
    expect((await admin.json('GET', '/v1/routes')).items).toMatchObject([{ id: 'r', revision: 3, status: 'ready' }]);
  });

  test.each(FUNCTIONS)("the %s function's policy allows every call that it made", (name) => {
    const { recorder, grants } = aws.functions[name];
    expect(recorder.calls).not.toEqual([]);
    expect(recorder.calls.filter((call) => !grants.some((grant) => allows(grant, call)))).toEqual([]);
  });

  test.each(FUNCTIONS)("the %s function's policy allows nothing that it had no use for, but for rare work", (name) => {
    const { recorder, grants } = aws.functions[name];
    // Lambda itself writes the logs and the dead letters, and reads the queue. Only a lost object needs the right to list.
    const own = grants.filter(
      ({ action, resource }) =>
        !/^(logs:|sqs:(?!Send)|s3:ListBucket)/.test(action) && !resource.includes('deadletters'),
    );
    const unused = own.filter((grant) => !recorder.calls.some((call) => allows(grant, call)));
    const described = unused.map(({ action, resource }) => action + resource.replace(/^.*:(table\/)?[^/]*/, ''));
    expect(described.filter((grant) => !RARE[name].some((pattern) => pattern.test(grant)))).toEqual([]);
    expect(stack.lambda(name).role.Properties.ManagedPolicyArns).toBeUndefined();
  });

  test('log no error, and emit the very metrics that the dashboard shows', () => {
    expect(aws.logs.filter(({ level }) => level === 'ERROR')).toEqual([]);
    const emitted = aws.logs.flatMap((line) =>
      (line._aws?.CloudWatchMetrics ?? []).flatMap(({ Namespace, Metrics, Dimensions: [names] }) =>
        Metrics.map(({ Name }) => JSON.stringify([Namespace, Name, ...names.flatMap((name) => [name, line[name]])])),
      ),
    );
    expect(emitted.join()).toMatch(/Solves.*Quotes.*Bookings/);
    const { DashboardBody } = only('CloudWatch::Dashboard');
    for (const metric of new Set(emitted)) expect(DashboardBody).toContain(metric.slice(0, -1));
  });
});
