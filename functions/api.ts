import { apiHandler } from '../lib/api/handler.ts';
import { wireServices } from '../lib/aws/wiring.ts';

export const handler = apiHandler(wireServices(process.env));
