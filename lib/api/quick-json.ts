// A Response keeps its body in a web stream, and making and draining one costs a quote as much as its pricing does.

const texts = new WeakMap<Response, string>();

/** As `c.json`, but the text travels beside the Response. */
export function quickJson(value: object): Response {
  const response = new Response(null);
  response.headers.set('Content-Type', 'application/json');
  texts.set(response, JSON.stringify(value));
  return response;
}

export async function textOf(response: Response): Promise<string> {
  // Not `text()`, which drops a byte order mark.
  return texts.get(response) ?? Buffer.from(await response.arrayBuffer()).toString();
}
