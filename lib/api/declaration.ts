import type { z } from 'zod';
import type { Access } from './access.ts';
import type { ProblemCode } from './problem.ts';

export interface Answer {
  readonly description: string;
  readonly schema?: z.ZodType;
  /** Default JSON. */
  readonly mediaType?: string;
}

/** One declaration gives an endpoint its key check, its validation and its entry in the OpenAPI document. */
export interface Endpoint<Params = unknown, Query = unknown, Body = unknown> extends Access {
  /** Such as `/v1/routes/{id}`. */
  readonly path: string;
  /** The operation's name in generated clients. */
  readonly name: string;
  readonly summary: string;
  readonly params?: z.ZodObject & z.ZodType<Params>;
  readonly query?: z.ZodObject & z.ZodType<Query>;
  readonly body?: z.ZodType<Body>;
  /** The body's schema in the OpenAPI document, where the handler has more to check than `body` can. */
  readonly documentedBody?: z.ZodType;
  /** A missing body reads as `{}`. */
  readonly optionalBody?: boolean;
  readonly bodyBytes?: number;
  /** A write that honours If-Match and If-None-Match. */
  readonly conditional?: boolean;
  readonly responses: Readonly<Record<number, Answer>>;
  /** Besides those that follow from the fields above, and `unavailable`. */
  readonly problems?: readonly ProblemCode[];
}
