import { solverHandler } from '../lib/aws/solver-handler.ts';
import { wireServices } from '../lib/aws/wiring.ts';

export const handler = solverHandler(wireServices(process.env));
