export { Fareline, type FarelineProps } from './construct/fareline.ts';
