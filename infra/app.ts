// The app behind `npm run synth` and `npm run deploy`. Its settings are CDK context: `-c alarmEmail=ops@example.com`.

import { App, Stack, Validations } from 'aws-cdk-lib';
import { AwsSolutionsChecks } from 'cdk-nag';
import { Fareline } from './index.ts';

const app = new App();
Validations.of(app).addPlugins(new AwsSolutionsChecks(app));

const text = (name: string): string | undefined => app.node.tryGetContext(name);
const number = (name: string): number | undefined => (text(name) === undefined ? undefined : Number(text(name)));

// With no account or region of its own, the stack goes wherever the credentials point.
const stack = new Stack(app, text('stackName') ?? 'Fareline', { description: 'Fareline: dynamic ticket prices' });

// CDK leaves the id "Default" out of logical ids, which keeps the outputs' names plain.
new Fareline(stack, 'Default', {
  alarmEmail: text('alarmEmail'),
  requestsPerSecond: number('requestsPerSecond'),
  quoteSeconds: number('quoteSeconds'),
  solverMemoryMb: number('solverMemoryMb'),
  solverConcurrency: number('solverConcurrency'),
  existingTableName: text('existingTableName'),
  existingBucketName: text('existingBucketName'),
});
