import type { ComponentChildren, JSX } from 'preact';
import { useResource } from '../resource.ts';
import { Loaded } from '../ui/states.tsx';
import { officeZone } from './route.ts';

/** For what needs to know which day it is, across all lines. */
export function InOfficeZone({ children }: { children: (timeZone: string) => ComponentChildren }): JSX.Element {
  return (
    <Loaded resource={useResource('zone', officeZone, { once: true })} what="the page">
      {children}
    </Loaded>
  );
}
