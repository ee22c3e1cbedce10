// Compiled and run by .ci/check-package, against the installed package.

import { App, Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { Fareline } from 'fareline/infra';

const stack = new Stack(new App({ outdir: 'cdk.out' }), 'Shop', {
  env: { account: '123456789012', region: 'eu-central-1' },
});
const live = new Fareline(stack, 'Live', { alarmEmail: 'ops@example.com' });
new Fareline(stack, 'Restored', { existingTableName: 'restored', existingBucketName: 'kept' });
live.salesKey.grantRead(new Role(stack, 'Site', { assumedBy: new ServicePrincipal('ecs-tasks.amazonaws.com') }));

const template = Template.fromStack(stack);
template.resourceCountIs('AWS::ApiGateway::RestApi', 2);
template.resourceCountIs('AWS::DynamoDB::Table', 1);
template.resourcePropertiesCountIs('AWS::Lambda::Function', { Runtime: 'nodejs24.x' }, 6);
