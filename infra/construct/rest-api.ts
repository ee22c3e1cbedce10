import { Duration } from 'aws-cdk-lib';
import { EndpointType, LambdaRestApi, ResponseType, type RestApi } from 'aws-cdk-lib/aws-apigateway';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import type { Construct } from 'constructs';
import type { Problem } from '../../lib/api/problem.ts';
import { GATEWAY_PROBLEMS, GATEWAY_TIMEOUT_SECONDS, problemHeaders } from '../gateway.ts';
import { makeExceptions } from './exceptions.ts';

const RESPONSES: readonly [ResponseType, Problem][] = [
  [ResponseType.DEFAULT_4XX, GATEWAY_PROBLEMS.invalid],
  [ResponseType.ACCESS_DENIED, GATEWAY_PROBLEMS.forbidden],
  [ResponseType.WAF_FILTERED, GATEWAY_PROBLEMS.forbidden],
  // API Gateway's name for a URL that it doesn't know.
  [ResponseType.MISSING_AUTHENTICATION_TOKEN, GATEWAY_PROBLEMS.notFound],
  [ResponseType.RESOURCE_NOT_FOUND, GATEWAY_PROBLEMS.notFound],
  [ResponseType.REQUEST_TOO_LARGE, GATEWAY_PROBLEMS.tooLarge],
  [ResponseType.THROTTLED, GATEWAY_PROBLEMS.throttled],
  [ResponseType.QUOTA_EXCEEDED, GATEWAY_PROBLEMS.throttled],
  [ResponseType.INTEGRATION_FAILURE, GATEWAY_PROBLEMS.unavailable],
  [ResponseType.INTEGRATION_TIMEOUT, GATEWAY_PROBLEMS.unavailable],
  [ResponseType.DEFAULT_5XX, GATEWAY_PROBLEMS.unavailable],
];

/** An account's own limit, which can't be raised. A stage that asks for more is refused. */
const MOST_BURST = 5_000;

interface RestApiSettings {
  readonly name: string;
  readonly handler: IFunction;
  readonly requestsPerSecond: number;
}

export function createRestApi(scope: Construct, { name, handler, requestsPerSecond }: RestApiSettings): RestApi {
  const api = new LambdaRestApi(scope, 'RestApi', {
    // The dashboard and the alarms find an API's metrics by its name, so two stacks must not share one.
    restApiName: name,
    handler,
    integrationOptions: { timeout: Duration.seconds(GATEWAY_TIMEOUT_SECONDS), allowTestInvoke: false },
    endpointTypes: [EndpointType.REGIONAL],
    // Bodies reach the function byte for byte, whatever their encoding.
    binaryMediaTypes: ['*/*'],
    cloudWatchRole: false,
    deployOptions: {
      stageName: 'live',
      throttlingRateLimit: requestsPerSecond,
      throttlingBurstLimit: Math.min(2 * requestsPerSecond, MOST_BURST),
    },
  });
  api.node.tryRemoveChild('Endpoint');

  for (const [type, problem] of RESPONSES) {
    const headers = Object.entries(problemHeaders(problem)).map(([header, value]) => [header, `'${value}'`]);
    api.addGatewayResponse(type.responseType, {
      type,
      statusCode: String(problem.status),
      responseHeaders: Object.fromEntries(headers),
      templates: { 'application/json': JSON.stringify(problem) },
    });
  }

  const logging =
    "The function logs each request. The gateway's own logs need a role that is shared by the whole account.";
  const keys = 'The function checks a bearer key on every request but those for health, OpenAPI and the sign-in page.';
  makeExceptions(api, {
    APIG1: logging,
    APIG6: logging,
    APIG2: 'The function validates every request, and names the field at fault.',
    APIG3: 'The callers are servers with a key, and the stage is throttled. A web ACL can be attached to the stage.',
    APIG4: keys,
    COG4: keys,
  });
  return api;
}
