// What users' programs can rely on, as lists of facts, so that a fact that has gone shows as a line that is missing.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { spawnBuilt } from '../support/serve.ts';

const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));

function exportsOf(file) {
  const text = readFileSync(file, 'utf8');
  const listed = [...text.matchAll(/^export (?:type )?\{([^}]*)\}/gm)].flatMap(([, names]) =>
    names.match(/\w+(?=\s*(,|$))/g),
  );
  return [...listed, ...[...text.matchAll(/^export declare \w+ (\w+)/gm)].map(([, name]) => name)];
}

async function commandsOf(dist) {
  const help = async (...args) => (await (await spawnBuilt([...args, '--help'], {}, { dist })).ended).stdout;
  const commands = (await help()).split('Commands:')[1].match(/(?<=^ {2})(?!help)[a-z-]+/gm);
  const describe = async (command) => {
    const text = await help(command);
    const options = [...text.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)( <)?/gm)];
    const flags = options.flatMap(([, short, long, value]) => [short ?? [], long + (value ? ' VALUE' : '')].flat());
    const variables = text.match(/\b(PORT|FARELINE_\w+)/g) ?? [];
    const needed = /^Usage:.*/m.exec(text)[0].split('<').length - 1;
    return [`needs ${needed} arguments`, ...flags, ...variables].map((fact) => `fareline ${command}: ${fact}`);
  };
  return (await Promise.all(commands.map(describe))).flat();
}

/** Each field of a JSON Schema with its types and values, and whether it is required, whichever alternative has it. */
export function schemaFacts(schema, place, document = schema) {
  if (schema.$ref) {
    const target = schema.$ref
      .split('/')
      .slice(1)
      .reduce((parent, name) => parent[name], document);
    return schemaFacts(target, place, document);
  }
  const inner = (part, name) => (typeof part === 'object' ? schemaFacts(part, place + name, document) : []);
  return [
    ...[schema.type ?? []].flat().map((type) => `${place}: ${type}`),
    ...[schema.enum ?? schema.const ?? []].flat().map((value) => `${place} = ${value}`),
    ...(schema.required ?? []).map((name) => `${place}.${name} is required`),
    ...Object.entries(schema.properties ?? {}).flatMap(([name, part]) => inner(part, `.${name}`)),
    ...[schema.anyOf, schema.oneOf, schema.allOf].flat().flatMap((part) => inner(part, '')),
    ...inner(schema.items, '[]'),
    ...inner(schema.additionalProperties, '.*'),
  ];
}

/** What the operations of an OpenAPI document take, and what they answer. */
export function apiFacts(document) {
  const bodyFacts = (place, { content = {} } = {}) =>
    Object.entries(content).flatMap(([type, { schema }]) => schemaFacts(schema, `${place} ${type}`, document));
  const takes = [];
  const answers = [];
  for (const [path, operations] of Object.entries(document.paths)) {
    for (const [method, { operationId, parameters = [], requestBody, responses }] of Object.entries(operations)) {
      const operation = `${method.toUpperCase()} ${path} (${operationId})`;
      takes.push(`${operation}: operation`, ...bodyFacts(operation, requestBody));
      for (const { name, in: where, required, schema } of parameters) {
        const place = `${operation} ${where} ${name}`;
        takes.push(...schemaFacts(schema, place, document), ...(required ? [`${place} is required`] : []));
      }
      for (const [status, response] of Object.entries(responses)) {
        answers.push(`${operation} ${status}`, ...bodyFacts(`${operation} ${status}`, response));
      }
    }
  }
  return { takes, answers };
}

/** Of a package at `root`, built into `dist`. */
export async function surfaceOf(root, dist) {
  const { exports, bin, scripts } = readJson(join(root, 'package.json'));
  return {
    package: [
      ...Object.keys(exports).map((path) => `entry ${path}`),
      ...Object.keys(bin).map((name) => `command ${name}`),
      ...Object.keys(scripts).flatMap((name) => (name.startsWith('pre') ? [] : `script ${name}`)),
      ...['lib', 'infra'].flatMap((part) => exportsOf(join(dist, part, 'index.d.ts')).map((name) => `${part} ${name}`)),
    ],
    commands: await commandsOf(dist),
    route: schemaFacts(readJson(join(dist, 'route.schema.json')), 'route'),
  };
}
