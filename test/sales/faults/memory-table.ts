// `DynamoTable` in memory, for more steps than the local server can take. It evaluates the stores' own expressions.
import { isDeepStrictEqual } from 'node:util';
import { Placeholders } from '../../../lib/aws/placeholders.ts';
import { TABLE_SCHEMA } from '../../../lib/aws/table-schema.ts';

const COMPARE = {
  '=': (a, b) => a === b || isDeepStrictEqual(a, b),
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
};

function interpreter(stored, { names, values }) {
  const named = new Map([...names].map(([name, placeholder]) => [placeholder, name]));
  const item = { ...stored };
  const stepsOf = (path) => path.split(/[.[\]]/, 2).map((step) => named.get(step) ?? step);

  function operand(text) {
    if (text[0] === ':') return values[text];
    const [left, right] = text.split(' + ');
    if (right) return operand(left) + operand(right);
    const [, call, first, second] = /^(\w+)\(([^,]+)(?:, (.+))?\)$/.exec(text) ?? [];
    if (call === 'if_not_exists') return operand(first) ?? operand(second);
    if (call === 'size') return operand(first) && (operand(first).size ?? Object.keys(operand(first)).length);
    if (call === 'attribute_exists') return operand(first) !== undefined;
    if (call === 'attribute_not_exists') return operand(first) === undefined;
    if (call) throw new Error(`unknown function in ${text}`);
    return stepsOf(text).reduce((value, step) => value?.[step], stored);
  }

  function holds(clause) {
    if (clause.startsWith('NOT ')) return !holds(clause.slice(4));
    if (clause[0] === '(') return clause.slice(1, -1).split(' OR ').some(holds);
    const [left, comparison, right] = clause.split(' ');
    return comparison ? COMPARE[comparison](operand(left), operand(right)) : operand(left);
  }

  function assign(path, value) {
    const [name, inner] = stepsOf(path);
    if (inner !== undefined) item[name] = Array.isArray(item[name]) ? [...item[name]] : { ...item[name] };
    const [owner, key] = inner === undefined ? [item, name] : [item[name], inner];
    if (value === undefined) delete owner[key];
    else owner[key] = value;
  }

  function apply({ set = [], remove = [], add = [], delete: subtract = [] }) {
    for (const [path, value] of set.map((clause) => clause.split(' = '))) assign(path, operand(value));
    for (const path of remove) assign(path, undefined);
    for (const [path, value] of add.map((clause) => clause.split(' '))) {
      assign(path, new Set([...(operand(path) ?? []), ...operand(value)]));
    }
    for (const [path, value] of subtract.map((clause) => clause.split(' '))) {
      const left = [...(operand(path) ?? [])].filter((member) => !operand(value).has(member));
      assign(path, left.length > 0 ? new Set(left) : undefined);
    }
    return item;
  }
  return { holds, apply };
}

export function memoryTable() {
  const partitions = new Map();
  const get = ({ pk, sk }) => partitions.get(pk)?.get(sk);
  const put = (item) => partitions.set(item.pk, (partitions.get(item.pk) ?? new Map()).set(item.sk, item));
  const everything = () => [...partitions.values()].flatMap((items) => [...items.values()]);

  function write(key, build, next) {
    const p = new Placeholders();
    const { when, ...actions } = build(p);
    const { holds, apply } = interpreter(get(key), p);
    return when.every(holds) && !!put(next ?? { ...apply(actions), ...key });
  }

  return {
    get: async (key) => get(key),
    getAll: async (keys) => keys.map(get),
    put: async (items) => void items.map(put),
    delete: async (keys) => void keys.map(({ pk, sk }) => partitions.get(pk)?.delete(sk)),
    putIf: async (item, when) => write(item, (p) => ({ when: [when(p)] }), item),
    update: async ({ pk, sk }, build) => write({ pk, sk }, build),
    scanListing: async () => ({ items: everything().filter(({ listPk }) => listPk) }),
    async query({ index, partition, between = ['', '\uffff'], descending, limit }) {
      const { partitionKey, sortKey } = index ? TABLE_SCHEMA[index] : TABLE_SCHEMA;
      return (index ? everything() : [...(partitions.get(partition)?.values() ?? [])])
        .filter(
          (item) => item[partitionKey] === partition && item[sortKey] >= between[0] && item[sortKey] <= between[1],
        )
        .sort((a, b) => (a[sortKey] < b[sortKey] === !descending ? -1 : 1))
        .slice(0, limit);
    },
  };
}
