// Finds the place in a JSON text that an error is about.
import { findNodeAtLocation, parseTree } from 'jsonc-parser';
import type { Issue } from '../../common/input-error.ts';

export interface Fault extends Issue {
  /** Counted from 1. */
  readonly line: number;
  readonly offset: number;
  readonly length: number;
}

function at(text: string, { offset, length }: { offset: number; length: number }): Omit<Fault, keyof Issue> {
  return { offset, length, line: text.slice(0, offset).split('\n').length };
}

/** `relations[3].from` as `['relations', 3, 'from']`. */
function stepsOf(path: string): (string | number)[] {
  const steps = path.matchAll(/\[(\d+|"(?:[^"\\]|\\.)*")\]|([\w$]+)/g);
  return [...steps].map(([, bracketed, name]) => name ?? JSON.parse(bracketed));
}

/** Each issue at its value or, where that is missing, at the start of the nearest value that should hold it. */
export function locate(text: string, issues: readonly Issue[]): Fault[] {
  const tree = parseTree(text);
  return issues.map((issue) => {
    for (const steps = stepsOf(issue.path); tree && steps.length > 0; steps.pop()) {
      // The search uses up the list that it is given.
      const node = findNodeAtLocation(tree, [...steps]);
      if (node) return { ...issue, ...at(text, node.parent?.type === 'property' ? node.parent : node) };
    }
    return { ...issue, line: 1, offset: 0, length: 0 };
  });
}
