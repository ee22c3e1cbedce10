// The solver's threads run a bundle, which must be of the very sources that are tested.
export { buildThread as default } from '../../infra/build/kernel.ts';
