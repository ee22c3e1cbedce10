import { printParseErrorCode, visit } from 'jsonc-parser';

export interface SyntaxFault {
  readonly message: string;
  readonly offset: number;
  readonly length: number;
  /** Counted from 1, as is `column`. */
  readonly line: number;
  readonly column: number;
}

/** The first thing that keeps a text from being JSON. JSON.parse tells the place of only some. */
export function syntaxFault(text: string): SyntaxFault | undefined {
  let fault: SyntaxFault | undefined;
  try {
    visit(
      text,
      {
        onError(code, offset, length, line, column) {
          const cause = printParseErrorCode(code).replace(/\B[A-Z]/g, ' $&');
          fault = {
            message: `is not valid JSON: ${cause.toLowerCase()}`,
            offset,
            length,
            line: line + 1,
            column: column + 1,
          };
          throw new SyntaxError(cause);
        },
      },
      { disallowComments: true },
    );
  } catch {
    // It stops at the first fault, or where the nesting is too deep for it.
  }
  return fault;
}
