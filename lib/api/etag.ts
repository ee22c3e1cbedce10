import type { HonoRequest } from 'hono';
import type { Precondition } from '../common/precondition.ts';

export const etagHeader = (tag: string): { ETag: string } => ({ ETag: `"${tag}"` });

/** A tag whose quotes a shell has eaten counts too. */
function tagsIn(header: string | undefined): '*' | string[] | undefined {
  if (header === undefined) return undefined;
  return header === '*' ? '*' : header.split(',').map((tag) => tag.trim().replace(/^"(.*)"$/, '$1'));
}

/** As RFC 9110 has it, a weak tag counts in If-None-Match, and never meets If-Match. */
export function readPrecondition(request: HonoRequest): Precondition {
  return {
    ifMatch: tagsIn(request.header('If-Match')),
    ifNoneMatch: tagsIn(request.header('If-None-Match')?.replaceAll('W/"', '"')),
  };
}
