// A file's bytes don't say which code page they are in, though the names that it should hold may. So unless the
// encoding is marked or named, a line that is not UTF-8 stays as bytes, one a character, for its reader to judge.
import { InputError } from '../common/input-error.ts';
import { markedEncoding } from './unicode.ts';

export const MOST_ROW_CHARACTERS = 65_536;

export type Bytes = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** Starts decoding a file. The function that it gives takes each chunk in turn, and at the end none. */
export type Encoding = () => (chunk?: Uint8Array) => string;

export interface Line {
  readonly number: number;
  readonly text: string;
  /** Its characters are the bytes of an unknown code page. */
  readonly isBytes: boolean;
}

interface Piece {
  readonly text: string;
  readonly isBytes: boolean;
}

const HEAD_BYTES = 4;
const NOT_TEXT: readonly [start: string, message: string][] = [
  ['PK\x03\x04', 'is a workbook or a zip, not text; save the sheet as CSV'],
  ['\xd0\xcf\x11\xe0', 'is a workbook, not text; save the sheet as CSV'],
  ['\x1f\x8b', 'is compressed; unpack it first'],
];
const [LINE_FEED, RETURN] = [10, 13];
const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

export const isAscii = (text: string): boolean => !/[\u0080-\uffff]/.test(text);

/** The same text in memory of its own. A slice that is kept keeps alive the whole chunk that it was cut from. */
export const detached = (text: string): string => JSON.parse(JSON.stringify(text));

export function lineError({ number }: Pick<Line, 'number'>, message: string, file = ''): InputError {
  return new InputError([{ path: `${file} line ${number}`.trim(), message }]);
}

export function rowTooLong(line: Pick<Line, 'number'>, file: string): InputError {
  return lineError(
    line,
    `is longer than the limit of ${MOST_ROW_CHARACTERS.toLocaleString('en')} characters a row`,
    file,
  );
}

/** An encoding that browsers know, by its name there, such as `windows-1250`. */
export function webEncoding(name: string): Encoding {
  return () => {
    const decoder = new TextDecoder(name);
    return (chunk) => decoder.decode(chunk, { stream: chunk !== undefined });
  };
}

/** The bytes that the text of an `isBytes` line stands for. */
export function bytesOf(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** The text of an `isBytes` line as UTF-8, with U+FFFD for the bytes that don't fit. */
export const asUtf8 = (text: string): string => (isAscii(text) ? text : utf8.decode(bytesOf(text)));

function oneACharacter(bytes: Uint8Array): string {
  const STEP = 8_192;
  let text = '';
  for (let at = 0; at < bytes.length; at += STEP) {
    text += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + STEP));
  }
  return text;
}

function joined(first: Uint8Array, second: Uint8Array): Uint8Array {
  if (first.length === 0) return second;
  const both = new Uint8Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

/** Cuts at the ends of lines, so that each line is in one piece. */
function unknownDecoder(): (chunk?: Uint8Array) => Piece {
  let rest: Uint8Array = new Uint8Array();
  return (chunk) => {
    const bytes = chunk ? joined(rest, chunk) : rest;
    const isAll = !chunk || rest.length > 4 * MOST_ROW_CHARACTERS;
    const end = isAll ? bytes.length : bytes.findLastIndex((byte) => byte === LINE_FEED || byte === RETURN) + 1;
    rest = bytes.subarray(end);
    const text = utf8.decode(bytes.subarray(0, end));
    const isBytes = text.includes('\uFFFD');
    return { text: isBytes ? oneACharacter(bytes.subarray(0, end)) : text, isBytes };
  };
}

function decoderFor(head: Uint8Array, file: string, named?: Encoding): (chunk?: Uint8Array) => Piece {
  const start = oneACharacter(head.subarray(0, HEAD_BYTES));
  const message = NOT_TEXT.find(([mark]) => start.startsWith(mark))?.[1];
  if (message) throw new InputError([{ path: file, message }]);
  const marked = markedEncoding(head);
  const decode = (marked ? webEncoding(marked) : named)?.();
  return decode ? (chunk) => ({ text: decode(chunk), isBytes: false }) : unknownDecoder();
}

async function* pieces(bytes: Bytes, file: string, encoding?: Encoding): AsyncIterable<Piece> {
  let head: Uint8Array = new Uint8Array();
  let decode: ((chunk?: Uint8Array) => Piece) | undefined;
  for await (const chunk of bytes) {
    if (decode) {
      yield decode(chunk);
      continue;
    }
    head = joined(head, chunk);
    if (head.length < HEAD_BYTES) continue;
    decode = decoderFor(head, file, encoding);
    yield decode(head);
  }
  if (!decode) {
    decode = decoderFor(head, file, encoding);
    yield decode(head);
  }
  yield decode();
}

/** One line of a piece that is not all UTF-8 may well be. */
function judged(number: number, bytes: string): Line {
  const text = asUtf8(bytes);
  const isBytes = text.includes('\uFFFD') && !bytes.includes('\xef\xbf\xbd');
  return { number, text: isBytes ? bytes : text, isBytes };
}

/** The lines of a file, some at a time, whichever way they end. A byte-order mark outranks `encoding`. */
export async function* textLines(bytes: Bytes, file: string, encoding?: Encoding): AsyncIterable<Line[]> {
  let count = 0;
  let rest: Piece = { text: '', isBytes: false };
  let afterReturn = false;
  const lineOf = (text: string, isBytes: boolean): Line =>
    isBytes ? judged(++count, text) : { number: ++count, text, isBytes };
  for await (const piece of pieces(bytes, file, encoding)) {
    if (piece.text === '') continue;
    const text: string = rest.text + (afterReturn && piece.text[0] === '\n' ? piece.text.slice(1) : piece.text);
    afterReturn = text.endsWith('\r');
    const lines = text.split(text.includes('\r') ? /\r\n?|\n/ : '\n');
    const long = lines.findIndex((line) => line.length > MOST_ROW_CHARACTERS);
    if (long >= 0) throw rowTooLong({ number: count + long + 1 }, file);
    rest = { text: lines.pop() ?? '', isBytes: piece.isBytes };
    yield lines.map((line) => lineOf(line, piece.isBytes));
  }
  if (rest.text !== '') yield [lineOf(rest.text, rest.isBytes)];
}
