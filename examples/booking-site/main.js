import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { OpenAPIClientAxios } from 'openapi-client-axios';
import { bookingSite } from './site.js';

const { FARELINE_URL = 'http://127.0.0.1:8787', FARELINE_SALES_KEY, PORT = 3000 } = process.env;
if (!FARELINE_SALES_KEY) throw new Error('set FARELINE_SALES_KEY');

const fareline = await new OpenAPIClientAxios({
  definition: `${FARELINE_URL}/v1/openapi.json`,
  withServer: { url: FARELINE_URL },
  axiosConfigDefaults: { headers: { Authorization: `Bearer ${FARELINE_SALES_KEY}` } },
}).init();
const site = bookingSite(fareline);

const server = createServer(async (request, response) => {
  const { method, url, headers } = request;
  const answer = await site.request(url, {
    method,
    headers,
    body: method === 'POST' ? await text(request) : undefined,
  });
  response.writeHead(answer.status, Object.fromEntries(answer.headers)).end(await answer.text());
});
server.listen(Number(PORT), '127.0.0.1', () => console.log(`listening on http://127.0.0.1:${server.address().port}`));
