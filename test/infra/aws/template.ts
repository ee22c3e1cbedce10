// The deployable app's template, read as CloudFormation and IAM would read it.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { builtPackage } from '../../support/built.ts';

const PSEUDO = {
  'AWS::Partition': 'aws',
  'AWS::Region': 'us-east-1',
  'AWS::AccountId': '111122223333',
  'AWS::URLSuffix': 'amazonaws.com',
};

export const tableArn = (name) => `arn:aws:dynamodb:us-east-1:111122223333:table/${name}`;
export const bucketArn = (name) => `arn:aws:s3:::${name}`;

function deployed({ Resources: resources, Outputs }) {
  const name = (id) => PSEUDO[id] ?? id.toLowerCase();
  const arn = (id) =>
    ({ 'AWS::DynamoDB::Table': tableArn, 'AWS::S3::Bucket': bucketArn })[resources[id].Type]?.(name(id)) ??
    `arn:${name(id)}`;
  const resolve = (value) => {
    if (Array.isArray(value)) return value.map(resolve);
    if (typeof value !== 'object' || value === null) return value;
    if (value.Ref) return name(value.Ref);
    if (value['Fn::GetAtt']) return arn(value['Fn::GetAtt'][0]);
    if (value['Fn::Join']) return resolve(value['Fn::Join'][1]).join(value['Fn::Join'][0]);
    return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, resolve(inner)]));
  };
  const describe = ([id, resource]) => ({ name: name(id), arn: arn(id), ...resolve(resource) });
  return { resources: Object.entries(resources).map(describe), outputs: resolve(Outputs) };
}

/** Runs infra/app.ts, cdk-nag included, into `outdir`, with these context values. */
export async function synthesize(outdir, settings = {}) {
  const { context } = JSON.parse(readFileSync(new URL('../../../cdk.json', import.meta.url), 'utf8'));
  const env = {
    PATH: process.env.PATH,
    CDK_OUTDIR: outdir,
    CDK_CONTEXT_JSON: JSON.stringify({ ...context, ...settings }),
  };
  await promisify(execFile)(process.execPath, [join(await builtPackage(), 'infra/app.js')], { env });
  const template = JSON.parse(readFileSync(join(outdir, 'Fareline.template.json'), 'utf8'));
  const { resources, outputs } = deployed(template);
  const all = (type) => resources.filter(({ Type }) => Type.replace('AWS::', '') === type);

  function lambda(name) {
    const resource = all('Lambda::Function').find((found) => found.name.startsWith(name));
    const { Code, Role } = resource.Properties;
    const role = all('IAM::Role').find(({ arn }) => arn === Role);
    const statements = all('IAM::Policy')
      .filter(({ Properties }) => Properties.Roles.includes(role.name))
      .flatMap(({ Properties }) => Properties.PolicyDocument.Statement);
    const grants = statements.flatMap(({ Action, Resource }) =>
      [Action].flat().flatMap((action) => [Resource].flat().map((resource) => ({ action, resource }))),
    );
    return {
      ...resource,
      role,
      statements,
      grants,
      bundleFolder: join(outdir, `asset.${Code.S3Key.replace('.zip', '')}`),
    };
  }
  return { template, outputs, all, lambda };
}

export function allows(grant, call) {
  const matches = (pattern, text) => (pattern.endsWith('*') ? text.startsWith(pattern.slice(0, -1)) : text === pattern);
  return matches(grant.action, call.action) && matches(grant.resource, call.resource);
}
