/** Sends a sync's requests to a test's service. Jobs run late, when somebody first waits for one. */
export const sendTo = (service) => async (method, path, body?, headers?) => {
  const answer = await service.admin(method, path, body, headers);
  if (method === 'GET' && ['solving', 'applying'].includes(answer.body?.status)) await service.settle();
  return { ...answer, etag: answer.headers.get('etag') ?? undefined };
};
