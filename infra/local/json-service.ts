import { createServer, type Server } from 'node:http';
import { json } from 'node:stream/consumers';

/** Gives the call's output, or an error as `{__type}`. */
type Operation = (input: Readonly<Record<string, string>>) => Promise<object>;

/** A stand-in for an AWS service that speaks JSON, with these operations by their X-Amz-Target. */
export function jsonService(contentType: string, operations: Readonly<Record<string, Operation>>): Server {
  const byTarget = new Map(Object.entries(operations));
  return createServer(async (request, response) => {
    const answer = (status: number, body: object): void => {
      response.writeHead(status, { 'content-type': contentType }).end(JSON.stringify(body));
    };
    try {
      const operation = byTarget.get(String(request.headers['x-amz-target']));
      if (!operation) return answer(400, { __type: 'UnknownOperationException' });
      const output = await operation((await json(request)) as Record<string, string>);
      answer('__type' in output ? 400 : 200, output);
    } catch (error) {
      answer(500, { __type: 'InternalServiceError', message: String(error) });
    }
  });
}
